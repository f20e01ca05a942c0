// The request that explains a failure, and its short name.
import { commonStart } from '../comparer/noise/spans.js';
import { httpUrl } from '../inferno/address.js';
import { hasFailed, pathOf, type OddReplies } from '../inferno/requests.js';
import type { RequestSummary, Result } from '../inferno/types.js';
import { clip, groupBy } from '../support/values.js';

export const errorsOf = ({ messages }: Result): string[] =>
  (messages ?? []).filter(({ type }) => type === 'error').map(({ message }) => message);

const resourcePathOf = (request: RequestSummary): string => pathOf(request).replace(/^.*?(?=\/[A-Z])/, '');

/**
 * Whatever its status: the last request if it went wrong, else one whose status the test names, else one that failed with no
 * later success at its path.
 */
export function requestBehind(result: Result, replies?: OddReplies): RequestSummary | undefined {
  const [all, summary] = [result.requests ?? [], result.result_message ?? ''];
  const words = [summary, ...errorsOf(result)].join('\n').replace(/\bexpected:? [\d, ]+/gi, '');
  const isNamed = ({ status }: RequestSummary): boolean => new RegExp(`(?<![\\w/.-])${String(status)}\\b`).test(words);
  const last = all.at(-1);
  if (last && (hasFailed(last) || replies?.has(last.id ?? '') || (/status|HTTP/i.test(summary) && isNamed(last))))
    return last;

  const lastAtPath = new Map(all.map((request) => [resourcePathOf(request), request]));
  const failed = all.filter(hasFailed);
  return failed.findLast(isNamed) ?? failed.findLast((request) => lastAtPath.get(resourcePathOf(request)) === request);
}

export const parametersOf = ({ url = '' }: RequestSummary): string[] => [
  ...new Set(new URLSearchParams(/\?([^#]*)/.exec(url)?.[1]).keys()),
];

/** Names a request without the server's base, which all its URLs share, and without the values, which differ by patient. */
export function requestNamer(results: readonly Result[]): (request: RequestSummary) => string {
  const paths = new Set(results.flatMap(({ requests }) => requests ?? []).map(pathOf));
  const byOrigin = groupBy(paths, (path) => httpUrl(path)?.origin ?? '');
  const baseOf = (origin: string, own: string[]): string =>
    commonStart(own)
      .slice(origin.length)
      .replace(/\/[A-Z].*|\/[^/]*$/s, '');
  const bases = new Map([...byOrigin].map(([origin, own]) => [origin, baseOf(origin, own)]));
  return (request) => {
    const parsed = httpUrl(request.url ?? '');
    const path = parsed ? parsed.pathname.slice(bases.get(parsed.origin)?.length) : pathOf(request);
    const query = parametersOf(request)
      .map((name) => `${name}=…`)
      .join('&');
    return clip(`${request.verb?.toUpperCase() ?? ''} ${path}${query && `?${query}`}`, 200);
  };
}
