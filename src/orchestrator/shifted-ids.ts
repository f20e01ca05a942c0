// A test or group that is added to a suite shifts the short ids after it. The baseline shows which are new.
import { readResults } from '../inferno/results-file.js';
import type { Session } from '../inferno/session.js';
import type { Runnable } from '../inferno/tree.js';
import { runnableIdOf } from '../inferno/types.js';
import { expectedFilesOf } from '../script/script.js';
import { collecting } from '../support/problem.js';

/** The short id that a runnable had when the baseline was recorded. What a group that ran did not have then is new. */
function formerShortId(runnable: Runnable, recorded: ReadonlySet<string>): string {
  const { parent, kind, shortId = '' } = runnable;
  if (!parent) return '';
  const earlier = parent.children.slice(0, parent.children.indexOf(runnable));
  const added = recorded.has(parent.id)
    ? earlier.filter((other) => other.kind === kind && !recorded.has(other.id))
    : [];
  const number = String(Number(shortId.split('.').at(-1)) - added.length).padStart(kind === 'test' ? 2 : 1, '0');
  return [formerShortId(parent, recorded), number].filter(Boolean).join('.');
}

/** The runnables that now have another short id, by the one that they had. */
export function shiftedIds({ spec, tree }: Session): Map<string, Runnable> {
  const files = expectedFilesOf(spec).map(({ text }) => collecting([], () => readResults(text, text)));
  const recorded = new Set(files.flatMap((file) => file?.results ?? []).map(runnableIdOf));
  const former = tree.all
    .filter(({ id }) => recorded.has(id))
    .map((runnable) => [formerShortId(runnable, recorded), runnable] as const);
  return new Map(former.filter(([shortId, runnable]) => shortId !== '' && shortId !== runnable.shortId));
}

export const adviceOnShift = (written: string, { shortId, title }: Runnable): string =>
  `Change ${written} to ${shortId ?? ''}: that is now the id of "${title}", since something was added before it.`;
