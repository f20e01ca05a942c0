// Whether a test that is no worse by its status is worse all the same, and what is new in it.
import { hasFailed, isOutgoing } from '../../inferno/requests.js';
import type { RequestSummary } from '../../inferno/types.js';
import { groupBy } from '../../support/values.js';
import type { Alignment, Comparison, Row } from '../compare.js';
import type { Item } from '../items.js';
import { isFine } from '../kinds.js';
import { newsIn } from './harmless.js';
import { idsOf } from './without-values.js';

/** A result message has no tag. */
const tellsFailure = ({ tag }: Item): boolean => tag === '' || tag === 'error';

function newWords({ expected, added }: Alignment, ids: ReadonlySet<string>, show: Comparison['show']): string[] {
  const [now = [], before = []] = [added, expected].map((items) => items.filter(tellsFailure).map(({ text }) => text));
  if (now.length === 0) return [];
  const shown = show([...now, ...before]);
  const spelt = (texts: string[]): string[] => texts.map((text) => shown.get(text) ?? text);
  return newsIn(spelt(now), spelt(before), ids);
}

/** The requests that fail in place of one that was served. One that failed alike before may only have another URL. */
function newlyRefused({ removed, added }: Alignment, show: Comparison['show']): string[] {
  const requestOf = ({ whole }: Item): RequestSummary => whole as RequestSummary;
  const isRefused = (item: Item): boolean => isOutgoing(requestOf(item)) && hasFailed(requestOf(item));
  if (!removed.some((item) => isOutgoing(requestOf(item)) && !isRefused(item))) return [];
  const refusedBefore = groupBy(removed.filter(isRefused), ({ tag }) => tag);
  const refused = added.filter((item) => isRefused(item) && !refusedBefore.get(item.tag)?.pop());
  const shown = show(refused.map(({ text }) => text));
  return refused.map((item) => {
    const { verb = 'GET', status } = requestOf(item);
    return `${verb.toUpperCase()} ${shown.get(item.text) ?? ''} answered ${status ?? 'nothing'}`;
  });
}

/** Nothing, if each change is shown to be harmless. */
export function whatIsNewIn({ expected, actual, parts }: Row, show: Comparison['show']): string[] {
  if (!expected || !actual) return [];
  const stillFails = expected.result === actual.result && !isFine(actual.result);
  const news = parts.flatMap((alignment) => {
    if (alignment.part === 'requests') return newlyRefused(alignment, show);
    const isText = alignment.part === 'result_message' || alignment.part === 'messages';
    return stillFails && isText ? newWords(alignment, idsOf(actual), show) : [];
  });
  return [...new Set(news)];
}
