// Whether a test that is no worse by its status is worse all the same, and what is new in it.
import { idsUsedBy } from '../../diagnosis/evidence/exchange.js';
import { parseIssue, type Issue } from '../../diagnosis/evidence/issue.js';
import { knownIdsIn } from '../../diagnosis/evidence/tokens.js';
import { hasFailed, isOutgoing } from '../../inferno/requests.js';
import { isFine, type RequestSummary, type StoredResult } from '../../inferno/types.js';
import { groupBy } from '../../support/lists.js';
import type { Alignment, Comparison, Row } from '../compare.js';
import { comparedItems, type Item } from '../items.js';
import { judgeIssues, type Judgement } from './harmless.js';

export interface RowJudgement extends Judgement {
  /** How many more resources have errors than before. */
  readonly moreResources: number;
}

const UNCHANGED: RowJudgement = { news: [], isReworded: false, moreResources: 0 };

/** A result message has no tag. */
const failureTexts = (items: readonly Item[]): string[] =>
  items.filter(({ tag }) => tag === '' || tag === 'error').map(({ text }) => text);

const countResources = (issues: readonly Issue[]): number =>
  new Set(issues.flatMap(({ resource }) => resource ?? [])).size;

function judgeTexts({ part, expected, added }: Alignment, actual: StoredResult, { show, options }: Comparison) {
  if (failureTexts(added).length === 0) return UNCHANGED;
  const [now, before] = [failureTexts(comparedItems(actual, part)), failureTexts(expected)];
  const shown = show([...now, ...before]);
  const normalized = (texts: readonly string[]): string[] => [...new Set(texts.map((text) => shown.get(text) ?? text))];
  const ids = knownIdsIn(normalized(now), idsUsedBy(actual));
  const [current = [], known = []] = [now, before].map((texts) =>
    normalized(texts).map((text) => parseIssue(text, ids)),
  );
  return {
    ...judgeIssues(current, known, options.tools),
    moreResources: countResources(current) - countResources(known),
  };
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

function judge({ expected, actual, parts }: Row, comparison: Comparison): RowJudgement {
  if (!expected || !actual) return UNCHANGED;
  const stillFails = expected.result === actual.result && !isFine(actual.result);
  const judgements = parts.map((alignment): RowJudgement => {
    if (alignment.part === 'requests') return { ...UNCHANGED, news: newlyRefused(alignment, comparison.show) };
    if (alignment.part === 'findings') return { ...UNCHANGED, news: alignment.added.map(({ text }) => text) };
    const isText = alignment.part === 'result_message' || alignment.part === 'messages';
    return stillFails && isText ? judgeTexts(alignment, actual, comparison) : UNCHANGED;
  });
  return {
    news: [...new Set(judgements.flatMap(({ news }) => news))],
    isReworded: judgements.some(({ isReworded }) => isReworded),
    moreResources: Math.max(0, ...judgements.map(({ moreResources }) => moreResources)),
  };
}

const judged = new WeakMap<Row, RowJudgement>();

/** It has no news if each change is harmless. A row is parsed once, however often it is asked about. */
export function judgeRow(row: Row, comparison: Comparison): RowJudgement {
  const judgement = judged.get(row) ?? judge(row, comparison);
  judged.set(row, judgement);
  return judgement;
}
