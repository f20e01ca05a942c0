// Where in the suite each difference lies, and what most likely caused it.
import { byRunnable } from '../comparer/compare.js';
import type { Difference } from '../comparer/differences.js';
import { isWorse } from '../comparer/kinds.js';
import { commonStart } from '../comparer/noise/spans.js';
import { httpUrl } from '../inferno/address.js';
import { hasFailed, pathOf } from '../inferno/requests.js';
import type { SuiteTree } from '../inferno/tree.js';
import type { RequestSummary, Result } from '../inferno/types.js';
import type { SessionResults } from '../orchestrator/execution.js';
import { clip } from '../support/values.js';

type OddReplies = SessionResults['oddReplies'];

const resourcePathOf = (request: RequestSummary): string => pathOf(request).replace(/^.*?(?=\/[A-Z])/, '');

/**
 * The request that explains a failure, whatever its status: the last one if it went wrong, else one whose status the test
 * names, else one that failed with no later success at its path.
 */
export function requestBehind(result: Result, replies: OddReplies): RequestSummary | undefined {
  const { requests, result_message: summary, messages } = result;
  const errors = (messages ?? []).filter(({ type }) => type === 'error').map(({ message }) => message);
  const words = [summary, ...errors].join('\n').replace(/\bexpected:? [\d, ]+/gi, '');
  const isNamed = ({ status }: RequestSummary): boolean => new RegExp(`(?<![\\w/.-])${String(status)}\\b`).test(words);
  const all = requests ?? [];
  const last = all.at(-1);
  const isSaidOfLast = /status|HTTP/i.test(summary ?? '') && last && isNamed(last);
  if (last && (hasFailed(last) || replies?.has(last.id ?? '') || isSaidOfLast)) return last;

  const lastAtPath = new Map(all.map((request) => [resourcePathOf(request), request]));
  const failed = all.filter(hasFailed);
  return failed.findLast(isNamed) ?? failed.findLast((request) => lastAtPath.get(resourcePathOf(request)) === request);
}

export const urlsIn = (results: readonly Result[]): string[] => [
  ...new Set(results.flatMap(({ requests }) => requests ?? []).map(pathOf)),
];

/** Without the server's base, which all its URLs share, and without the values, which differ from patient to patient. */
export function shorten({ verb = '', url = '' }: RequestSummary, all: readonly string[]): string {
  const parsed = httpUrl(url);
  if (!parsed) return `${verb.toUpperCase()} ${clip(url, 200)}`;
  const folders = all.filter((other) => other.startsWith(`${parsed.origin}/`));
  const base = commonStart(folders)
    .slice(parsed.origin.length)
    .replace(/\/[A-Z].*|\/[^/]*$/s, '');
  const query = [...new Set(parsed.searchParams.keys())].map((name) => `${name}=…`).join('&');
  return clip(`${verb.toUpperCase()} ${parsed.pathname.slice(base.length)}${query && `?${query}`}`, 200);
}

/** `differences` are in the suite's order within each kind, and `results` are redacted. */
export function withCauses(
  differences: readonly Difference[],
  results: readonly Result[],
  tree: SuiteTree,
  replies: OddReplies,
): Difference[] {
  const byId = byRunnable(results);
  const urls = urlsIn(results);
  const worse = new Set(
    differences.filter((difference) => isWorse(difference) && difference.actual).map(({ id }) => id),
  );

  return differences.map((difference) => {
    const { id } = difference;
    const runnable = tree.byId(id);
    const parent =
      runnable?.parent ??
      tree.lineage
        .above(id)
        .map((above) => tree.byId(above))
        .findLast(Boolean);
    const group = parent && `${parent.shortId ?? ''} ${parent.title}`.trim();
    if (runnable?.kind !== 'test' || !worse.has(id)) return { ...difference, group };

    const result = byId.get(id);
    const failed = result && requestBehind(result, replies);
    const earlier = parent?.children.slice(0, parent.children.indexOf(runnable));
    const first = earlier?.find((sibling) => worse.has(sibling.id) && byId.get(sibling.id)?.requests?.length);
    const follows = difference.actual === 'skip' && !failed;
    const failedRequest = failed && { request: shorten(failed, urls), status: failed.status ?? undefined };
    return { ...difference, group, failedRequest, followsFrom: follows ? first?.id : undefined };
  });
}
