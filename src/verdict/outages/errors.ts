// Tests that ended in an error of the kit's own.
import { causesOf } from '../../diagnosis/causes/causes.js';
import { hasOwnVerdict } from '../../comparer/allow.js';
import { withoutBacktrace } from '../../diagnosis/evidence/backtrace.js';
import { evidenceOf, failedExchangeOf, type ResultFacts } from '../../diagnosis/evidence/evidence.js';
import { label, type SuiteTree } from '../../inferno/tree.js';
import { runnableIdOf, type Result } from '../../inferno/types.js';
import { newerKit } from '../../inferno/versions.js';
import type { SessionResults } from '../../orchestrator/execution.js';
import type { Script } from '../../script/script.js';
import type { Secrets } from '../../support/secrets/secrets.js';
import { redactResults } from '../../support/secrets/redact.js';
import { error, type Problem } from '../../support/problem.js';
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

/** One problem for each cause. */
export function describeErrors(
  errors: readonly Result[],
  sessionResults: SessionResults,
  {
    script,
    secrets,
    versions,
    kitFrameOf,
  }: { script: Script; secrets: Secrets } & Pick<Policy, 'versions' | 'kitFrameOf'>,
): Problem[] {
  if (errors.length === 0) return [];
  const { session, results = [], replies } = sessionResults;
  const lineOf = lineFinder(script, session);
  const evidence = evidenceOf(redactResults([...new Set([...results, ...errors])], secrets), [], replies);
  const errorIds = new Set(errors.map(({ id }) => id));

  const describe = (test: ResultFacts, tests: ResultFacts[]): Problem => {
    const [{ id, result: first }, alike] = [test, tests.map(({ result }) => result)];
    const [group, exchange] = [session.tree.byId(id)?.parent, failedExchangeOf(test)];
    const who = alike.length > 1 ? `${session.label(id)} and ${alike.length - 1} more` : session.label(id);
    const frame = kitFrameOf?.(first);
    const message = first.result_message ?? 'no message';
    const remedies = frame
      ? [`It was raised at ${frame.file}:${frame.line}.`]
      : [
          newerKit(versions) && `A newer kit may fix it: ${newerKit(versions) ?? ''}`,
          `If it cannot be fixed yet, ${allowEntry(alike, 'The kit ends these tests in an error.', script, session).join('\n')}`,
        ];
    const hint = [
      group && `In ${label(group)}.`,
      exchange && `${exchange.name} answered ${exchange.request.status ?? 'nothing'}.`,
      ...remedies,
    ];
    return error(`${who} ended in an error: ${secrets.excerpt(frame ? withoutBacktrace(message) : message, 2000)}`, {
      ...(frame ?? { line: lineOf(id) }),
      hint: hint.filter(Boolean).join('\n'),
    });
  };
  return causesOf(evidence, session.tree)
    .map(({ members }) => members.map(({ test }) => test).filter(({ result }) => errorIds.has(result.id)))
    .flatMap((alike) => (alike[0] ? describe(alike[0], alike) : []))
    .slice(0, MOST_CAUSES);
}
