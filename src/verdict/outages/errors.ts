// Tests that ended in an error of the kit's own.
import { hasOwnVerdict } from '../../comparer/allow.js';
import type { Cause } from '../../diagnosis/causes/causes.js';
import { withoutBacktrace } from '../../diagnosis/evidence/backtrace.js';
import type { Session } from '../../inferno/session.js';
import { label, type SuiteTree } from '../../inferno/tree.js';
import { byRunnable, runnableIdOf, type Result, type StoredResult } from '../../inferno/types.js';
import { newerKit } from '../../inferno/versions.js';
import type { Script } from '../../script/script.js';
import { groupBy } from '../../support/lists.js';
import { error, type Problem } from '../../support/problem.js';
import { clip } from '../../support/text.js';
import { allowEntry } from '../allow-entry.js';
import type { Policy } from '../outcome.js';
import { lineFinder } from '../tests.js';

const MOST_CAUSES = 20;

/** Without the groups that only pass one on. */
export function errorResults(results: readonly Result[], { lineage }: SuiteTree): Result[] {
  const errors = results.filter(({ result }) => result === 'error');
  const own = errors.filter(hasOwnVerdict);
  const explained = new Set(own.flatMap((result) => [runnableIdOf(result), ...lineage.above(runnableIdOf(result))]));
  return [...own, ...errors.filter((group) => !explained.has(runnableIdOf(group)))];
}

/** One problem for each cause. An error that a later run replaced has none, and goes with those of the same message. */
export function describeErrors(errors: readonly Result[], session: Session, context: Circumstances): Problem[] {
  const { script, causes } = context;
  const { versions, kitFrameOf } = context.policy;
  const before = byRunnable(context.baseline);
  const lineOf = lineFinder(script, session);
  const explained = new Map(
    causes.flatMap(({ id, members }) => members.map(({ test }) => [test.result, { id, test }])),
  );
  const describe = (first: Result, alike: readonly Result[]): Problem => {
    const id = runnableIdOf(first);
    const [group, exchange] = [session.tree.byId(id)?.parent, explained.get(first)?.test.failedExchange];
    const who = alike.length > 1 ? `${session.label(id)} and ${alike.length - 1} more` : session.label(id);
    const frame = kitFrameOf?.(first);
    const message = first.result_message ?? 'no message';
    const isTemporary = alike.some((result) => before.get(runnableIdOf(result))?.result === 'pass');
    const excuse = { reason: 'The kit ends these tests in an error.', isTemporary };
    const remedies = frame
      ? [`It was raised at ${frame.file}:${frame.line}.`]
      : [
          newerKit(versions) && `A newer kit may fix it: ${newerKit(versions) ?? ''}`,
          `If it cannot be fixed yet, ${allowEntry(alike, excuse, script, session).join('\n')}`,
        ];
    const hint = [
      group && `In ${label(group)}.`,
      exchange && `${exchange.name} answered ${exchange.request.status ?? 'nothing'}.`,
      ...remedies,
    ];
    return error(`${who} ended in an error: ${clip(frame ? withoutBacktrace(message) : message, 2000)}`, {
      ...(frame ? { ...frame, raisedInKit: true } : { line: lineOf(id) }),
      hint: hint.filter(Boolean).join('\n'),
    });
  };
  return [...groupBy(errors, (result) => explained.get(result)?.id ?? result.result_message ?? '').values()]
    .flatMap((alike) => (alike[0] ? describe(alike[0], alike) : []))
    .slice(0, MOST_CAUSES);
}

export interface Circumstances {
  readonly script: Script;
  readonly baseline: readonly StoredResult[];
  readonly causes: readonly Cause[];
  readonly policy: Policy;
}
