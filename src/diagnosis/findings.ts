// The faults that Inferno's last result of a test does not show. Their words hold no value that varies from run to run.
import { hasFailed, isOutgoing, ownRequests, pathOf } from '../inferno/requests.js';
import {
  byCreation,
  isFine,
  type FullRequest,
  type RequestSummary,
  type Result,
  type StoredResult,
} from '../inferno/types.js';
import { splitUrl, withoutQuery } from '../support/http/urls.js';
import { groupBy } from '../support/lists.js';
import { asRecord, asText, listIn } from '../support/values.js';

/** Whole requests, by their ids. */
export type WholeRequests = ReadonlyMap<string | undefined, FullRequest>;

/** So many of a test's failed requests are looked into. */
const MOST_OF_ONE_TEST = 3;

const isGet = ({ verb = 'get' }: RequestSummary): boolean => verb.toLowerCase() === 'get';

/** Each failed GET that came right after a request that was served, whose reply may have linked to it. */
function failuresAfterSuccess(result: Result): { before: RequestSummary; failed: RequestSummary }[] {
  const requests = ownRequests(result);
  const pairs = requests.flatMap((failed, index) => {
    const before = requests[index - 1];
    return before && !hasFailed(before) && hasFailed(failed) && isGet(failed) ? { before, failed } : [];
  });
  // A link to a page has a query, and most other such requests are reads of references, which have none.
  const hasQuery = ({ failed }: (typeof pairs)[number]): number => Number(splitUrl(failed.url).query !== undefined);
  return pairs.sort((a, b) => hasQuery(b) - hasQuery(a)).slice(0, MOST_OF_ONE_TEST);
}

/** OAuth's endpoints take POSTs. A test that passed wanted its refusal. */
function refusedPosts(result: Result): RequestSummary[] {
  const posts = ownRequests(result).filter((request) => !isGet(request) && !pathOf(request).endsWith('/_search'));
  return isFine(result.result) ? [] : posts.filter(hasFailed).slice(-MOST_OF_ONE_TEST);
}

/** The requests whose replies `findingsOf` reads. */
export const requestsForFindings = (result: Result): RequestSummary[] => [
  ...failuresAfterSuccess(result).map(({ before }) => before),
  ...refusedPosts(result),
];

export const nextLinkIn = (bundle: Record<string, unknown> | undefined): string | undefined =>
  listIn(bundle, 'link').flatMap(({ relation, url }) => (relation === 'next' ? asText(url) : []))[0];

/** A link may be relative, and a client may escape it in another way. */
function isRequestFor(link: string, { url = '' }: RequestSummary): boolean {
  const { path, query = '' } = splitUrl(link);
  const parameters = (text?: string): string => [...new URLSearchParams(text)].sort().join('&');
  return (
    withoutQuery(url).endsWith(path.replace(/^\w+:\/\/[^/]+|^\.+/, '')) &&
    parameters(splitUrl(url).query) === parameters(query)
  );
}

function failedNextLinks(result: Result, whole: WholeRequests): string[] {
  return failuresAfterSuccess(result).flatMap(({ before, failed }) => {
    const link = nextLinkIn(asRecord(whole.get(before.id)?.response_body));
    return link && isRequestFor(link, failed)
      ? `The next link of a search answered ${failed.status ?? 'nothing'}.`
      : [];
  });
}

/** A token endpoint gives the code in its reply, and an authorization endpoint in its redirect to Inferno. */
function oauthErrors(result: Result, whole: WholeRequests): string[] {
  const inReplies = refusedPosts(result).map(({ id }) => asText(asRecord(whole.get(id)?.response_body)?.error));
  const redirects = isFine(result.result) ? [] : (result.requests ?? []).filter((request) => !isOutgoing(request));
  const inRedirects = redirects.map(({ url }) => new URLSearchParams(splitUrl(url).query).get('error') ?? '');
  const codes = [...inReplies, ...inRedirects].filter((code) => /^[a-z_]{1,60}$/.test(code));
  return codes.map((code) => `An OAuth request was refused with ${code}.`);
}

export const isAboutNextLink = (finding: string): boolean => finding.startsWith('The next link ');

export const isAboutEarlierRun = (finding: string): boolean => /^Run \d+ of this test /.test(finding);

/** The results with their findings. `replaced` are those that later runs replaced, of which the `excused` do not count. */
export function withFindings(
  results: readonly Result[],
  replaced: readonly Result[],
  excused: ReadonlySet<StoredResult>,
  whole: WholeRequests,
): Result[] {
  const earlierRuns = groupBy(replaced.toSorted(byCreation), ({ test_id: id = '' }) => id);
  return results.map((result) => {
    const ofEarlierRuns = (result.test_id ? (earlierRuns.get(result.test_id) ?? []) : []).flatMap((earlier, index) =>
      isFine(earlier.result) || excused.has(earlier) ? [] : `Run ${index + 1} of this test ended as ${earlier.result}.`,
    );
    const findings = new Set([...ofEarlierRuns, ...failedNextLinks(result, whole), ...oauthErrors(result, whole)]);
    return findings.size > 0 ? { ...result, findings: [...findings] } : result;
  });
}
