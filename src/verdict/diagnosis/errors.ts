// Tests that ended in an error of the kit's own.
import { hasOwnVerdict } from '../../comparer/allow.js';
import { withoutValues } from '../../comparer/gate/without-values.js';
import { label, type SuiteTree } from '../../inferno/tree.js';
import { runnableIdOf, type Result } from '../../inferno/types.js';
import type { SessionResults } from '../../orchestrator/execution.js';
import type { Script } from '../../script/script.js';
import type { Secrets } from '../../secrets/secrets.js';
import { error, type Problem } from '../../support/problem.js';
import { groupBy } from '../../support/values.js';
import { allowEntry } from '../allow-entry.js';
import { requestBehind, requestNamer } from '../failed-request.js';
import { lineFinder } from '../tests.js';

const MOST_CAUSES = 20;

/** Without the groups that only pass one on. */
export function errorResults(results: readonly Result[], { lineage }: SuiteTree): Result[] {
  const errors = results.filter(({ result }) => result === 'error');
  const own = errors.filter(hasOwnVerdict);
  const explained = new Set(own.flatMap((result) => [runnableIdOf(result), ...lineage.above(runnableIdOf(result))]));
  return [...own, ...errors.filter((group) => !explained.has(runnableIdOf(group)))];
}

/** One problem for each cause: the same words, after a reply with the same status. */
export function describeErrors(
  errors: readonly Result[],
  held: SessionResults,
  script: Script,
  secrets: Secrets,
  newerKit?: string,
): Problem[] {
  const { session, results = [], oddReplies } = held;
  const [lineOf, nameOf] = [lineFinder(script, session), requestNamer(results)];
  const causeOf = (result: Result): string =>
    `${requestBehind(result, oddReplies)?.status ?? ''} ${withoutValues(result.result_message?.split('\n')[0] ?? '')}`;

  const describe = (first: Result, alike: Result[]): Problem => {
    const id = runnableIdOf(first);
    const [group, request] = [session.tree.byId(id)?.parent, requestBehind(first, oddReplies)];
    const who = alike.length > 1 ? `${session.label(id)} and ${alike.length - 1} more` : session.label(id);
    const hint = [
      group && `In ${label(group)}.`,
      request &&
        `${nameOf({ ...request, url: secrets.redact(request.url ?? '') })} answered ${request.status ?? 'nothing'}.`,
      newerKit && `A newer kit may mend it: ${newerKit}`,
      `If it cannot be mended yet, ${allowEntry(alike, 'The kit ends these tests in an error.', script, session).join('\n')}`,
    ];
    return error(`${who} ended in an error: ${secrets.excerpt(first.result_message ?? 'no message', 2000)}`, {
      line: lineOf(id),
      hint: hint.filter(Boolean).join('\n'),
    });
  };
  return [...groupBy(errors, causeOf).values()]
    .slice(0, MOST_CAUSES)
    .flatMap((alike) => (alike[0] ? describe(alike[0], alike) : []));
}
