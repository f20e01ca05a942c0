// The changes of a known failure's text that are harmless. `docs/comparing.md` has the same table.
import { essenceOf, type Essence } from '../../diagnosis/evidence/essence.js';
import { isValidators, keyOf, stemOf, zeroCountsOf, type Issue } from '../../diagnosis/evidence/issue.js';
import { addedItems, isSingleName } from '../../diagnosis/evidence/lists.js';
import { holdsValue } from '../../diagnosis/evidence/masking.js';
import type { ToolChange } from '../tested-with.js';
import { KnownIssues, type Candidate } from './known-issues.js';

export interface Judgement {
  /** What is new: the items that a list gained, or else the whole message. */
  readonly news: readonly string[];
  /** Some message is harmless only because the tools may have changed. */
  readonly isReworded: boolean;
}

/** It keeps the cost linear in the length of a message. */
const MOST_SENTENCES = 20;

/** Each sentence of the issue that the older one lacks, with the least that it adds to one of the older sentences. */
function additions(issue: Issue, older: Issue): ReturnType<typeof addedItems>[] {
  const [now, before] = [new Set(issue.sentences), new Set(older.sentences)];
  const gone = [...before].filter((sentence) => !now.has(sentence)).slice(0, MOST_SENTENCES);
  return [...now]
    .filter((sentence) => !before.has(sentence))
    .map((sentence) => {
      const listings = gone.map((other) => addedItems(sentence, other));
      const [least] = listings.sort((a, b) => a.items.length - b.items.length || b.kept - a.kept);
      return least ?? { lead: '', items: [sentence], kept: 0 };
    });
}

const countValues = ({ tokens }: Issue): number => tokens.filter(({ masked }) => holdsValue(masked)).length;

const countShared = (a: ReadonlySet<string>, b: ReadonlySet<string>): number =>
  [...a].filter((item) => b.has(item)).length;

/**
 * The validator may add an explanation to a message or drop one, since its names say what is wrong. In a kit's message
 * any word may be the one that matters, so the longer of the two must be mostly the same as well.
 */
function isRewording(issue: Issue, essence: Essence, older: Candidate): boolean {
  const { words, definitions } = older.essence;
  const keepsDefinitions =
    countShared(essence.definitions, definitions) === Math.min(essence.definitions.size, definitions.size);
  const shared = countShared(essence.words, words);
  const keepsMostWords = isValidators(issue)
    ? shared > 0.5 * Math.min(essence.words.size, words.size)
    : shared > 0.6 * Math.max(essence.words.size, words.size);
  // Nor may a kit's message gain a value, as when a list grows.
  const gainsValues = !isValidators(issue) && countValues(issue) > countValues(older.issue);
  return keepsDefinitions && !gainsValues && (keepsMostWords || issue.wording === older.issue.wording);
}

type Ruling = 'harmless' | 'reworded' | { readonly news: string };

function judge(issue: Issue, known: KnownIssues, tools: ToolChange | undefined): Ruling {
  if (known.hasCountFallenToZero(issue)) return { news: issue.text };
  if (known.has(issue)) return 'harmless';
  const changes = known.resembling(issue).map((older) => additions(issue, older));
  if (changes.some((added) => added.every(({ items }) => items.length === 0))) return 'harmless';

  // In a kit's message, one word in place of another is a list of one.
  const [listing] = changes
    .flatMap((added) => (added.length === 1 ? added : []))
    .filter(({ lead, items, kept }) => lead !== '' && items.every(isSingleName) && (kept > 0 || !isValidators(issue)));
  const gained = listing && listing.kept > 0 ? `${listing.lead} ${listing.items.join(', ')}` : undefined;
  const news = gained && !holdsValue(gained) ? gained : issue.text;
  if (!tools || (tools.isValidatorAlone && !isValidators(issue))) return { news };

  // Only the lists in the validator's remarks may grow with its version.
  const essence = essenceOf(issue);
  if (listing && (!isValidators(issue) || listing.items.some((item) => essence.words.has(stemOf(item)))))
    return { news };
  return known.replacedBy(issue, essence).some((older) => isRewording(issue, essence, older)) ? 'reworded' : { news };
}

/** Judges the issues that a test has now against those in its baseline. `tools` is absent if they are the same. */
export function judgeIssues(
  current: readonly Issue[],
  before: readonly Issue[],
  tools: ToolChange | undefined,
): Judgement {
  const known = new KnownIssues(before, current);
  const distinct = new Map(current.map((issue) => [[keyOf(issue), ...zeroCountsOf(issue)].join(), issue]));
  const rulings = [...distinct.values()].map((issue) => judge(issue, known, tools));
  return {
    news: rulings.flatMap((ruling) => (typeof ruling === 'string' ? [] : ruling.news)),
    isReworded: rulings.includes('reworded'),
  };
}
