// Where in the suite each difference lies, and what most likely caused it.
import { byRunnable } from '../comparer/compare.js';
import { parentIds, type Difference } from '../comparer/differences.js';
import { isWorse } from '../comparer/kinds.js';
import { commonStart } from '../comparer/noise/spans.js';
import { httpUrl } from '../inferno/address.js';
import { hasBroken, hasFailed } from '../inferno/requests.js';
import type { SuiteTree } from '../inferno/tree.js';
import type { RequestSummary, Result, StoredResult } from '../inferno/types.js';
import { clip } from '../support/values.js';

/** A test may expect a refusal, or get past one, so a request is blamed only if the test names its status or ended on a crash. */
function requestBehind({ requests, result_message: summary, messages }: StoredResult): RequestSummary | undefined {
  const words = [
    summary,
    ...(messages ?? []).filter(({ type }) => type === 'error').map(({ message }) => message),
  ].join('\n');
  const last = requests?.at(-1);
  if (last && hasBroken(last)) return last;
  return requests?.findLast(
    (request) => hasFailed(request) && new RegExp(`(?<![\\w/-])${String(request.status)}\\b`).test(words),
  );
}

/** Without the server's base, which all its URLs share, and without the values, which differ from patient to patient. */
function shorten({ verb = '', url = '' }: RequestSummary, all: readonly string[]): string {
  const parsed = httpUrl(url);
  if (!parsed) return `${verb.toUpperCase()} ${clip(url, 200)}`;
  const folders = all
    .filter((other) => other.startsWith(`${parsed.origin}/`))
    .map((other) => other.replace(/\?.*/s, ''));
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
): Difference[] {
  const byId = byRunnable(results);
  const urls = results.flatMap(({ requests }) => requests ?? []).map(({ url = '' }) => url);
  const worse = new Set(
    differences.filter((difference) => isWorse(difference) && difference.actual).map(({ id }) => id),
  );

  return differences.map((difference) => {
    const { id } = difference;
    const runnable = tree.byId(id);
    const parent =
      runnable?.parent ??
      parentIds(id)
        .map((above) => tree.byId(above))
        .findLast(Boolean);
    const group = parent && `${parent.shortId ?? ''} ${parent.title}`.trim();
    if (runnable?.kind !== 'test' || !worse.has(id)) return { ...difference, group };

    const result = byId.get(id);
    const failed = result && requestBehind(result);
    const first = parent?.children.find((sibling) => sibling.kind === 'test' && worse.has(sibling.id));
    const follows = difference.actual === 'skip' && difference.expected !== 'skip' && !failed && first !== runnable;
    const failedRequest = failed && { request: shorten(failed, urls), status: failed.status ?? undefined };
    return { ...difference, group, failedRequest, followsFrom: follows ? first?.id : undefined };
  });
}
