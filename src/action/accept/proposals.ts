// Which files of an untrusted artifact may be committed.
import { join, relative } from 'node:path';
import { parseScript } from '../../check/load.js';
import type { Difference } from '../../comparer/differences.js';
import { resultsText } from '../../comparer/propose.js';
import { parseResults } from '../../inferno/results-file.js';
import { unfolded } from '../../report/findings.js';
import { hasAcceptable, keepingUserKeys } from '../../runner/accept.js';
import type { StoredReport } from '../../runner/stored-report.js';
import { expectedFilesOf, isYaml } from '../../script/script.js';
import { LIMITS } from '../../support/limits.js';
import { collecting, Failure, toProblem, type Problem } from '../../support/problem.js';
import { decodeText } from '../../support/text-file.js';
import type { ScriptReport } from '../../verdict/report.js';
import type { Branch } from './branch.js';

/** Scripts are only parsed, under a root that does not exist. */
const ROOT = '/the-repository';

export interface Change {
  readonly path: string;
  readonly text: string;
  readonly isNew: boolean;
  readonly differences: readonly Difference[];
}

function checkPath(path: string): void {
  const isPlain = path
    .split('/')
    .every((part) => !/^(\.{0,2}|\.git(hub)?[. ]*)$/i.test(part) && !/[\\\p{Cc}]/u.test(part));
  if (!isPlain) throw new Failure(`refused: ${path} is outside the repository, or under .github or .git`);
}

async function expectedFilesIn(path: string, branch: Branch): Promise<string[]> {
  const bytes = isYaml(path) && !path.split('/').includes('..') ? await branch.read(path) : undefined;
  const hint = 'The run must check the repository out into the root of its workspace.';
  if (!bytes || bytes.length > LIMITS.scriptBytes)
    throw new Failure('refused: the branch has no such script', { hint });

  // The expected file of a .yml script has either of two names.
  const names = new Set([path, path.replace(/\.yml$/i, '.yaml')]);
  const sessions = [...names].flatMap(
    (name) => parseScript(decodeText(bytes, path), join(ROOT, name)).script?.sessions ?? [],
  );
  return sessions.flatMap(expectedFilesOf).map(({ text }) => relative(ROOT, text));
}

async function changesOf(script: ScriptReport, stored: StoredReport, branch: Branch): Promise<Change[]> {
  if (!hasAcceptable(script)) return [];
  const allowed = await expectedFilesIn(script.path, branch);

  const changes: Change[] = [];
  for (const session of script.sessions) {
    const { expectedFile: path, proposedFile } = session;
    if (proposedFile === undefined) continue;
    checkPath(path);
    if (!allowed.includes(path) || !path.endsWith('.json'))
      throw new Failure(`refused: ${path} is not a .json expected file of this script`);

    // A script can name any file as its own, so only results are replaced.
    const present = await branch.read(path);
    if (present && !collecting([], () => parseResults(present, path)))
      throw new Failure(`refused: ${path} holds something other than results`);

    const { results, layout } = parseResults(
      keepingUserKeys(stored.read(proposedFile), present, proposedFile),
      proposedFile,
    );
    const text = resultsText(results, layout);
    if (text !== present?.toString()) changes.push({ path, text, isNew: !present, differences: unfolded(session) });
  }
  return changes;
}

/** A script is accepted whole or not at all. */
export async function gatherChanges(
  reports: StoredReport[],
  branch: Branch,
): Promise<{ changes: Change[]; refused: Problem[] }> {
  const changes = new Map<string, Change>();
  const refused: Problem[] = [];
  for (const stored of reports) {
    for (const script of stored.report.scripts) {
      try {
        const own = await changesOf(script, stored, branch);
        const clash = own.find(({ path, text }) => (changes.get(path)?.text ?? text) !== text);
        if (clash) throw new Failure(`refused: the run has other results for ${clash.path} as well`);
        for (const change of own) changes.set(change.path, change);
      } catch (thrown) {
        if (!(thrown instanceof Failure)) throw thrown;
        refused.push(toProblem(thrown, { file: script.path }));
      }
    }
  }
  return { changes: [...changes.values()], refused };
}
