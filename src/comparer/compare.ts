import { withoutRubyAddress } from '../diagnosis/evidence/value-shapes.js';
import { secretsIn } from '../inferno/learn-secrets.js';
import { byRunnable, type StoredResult } from '../inferno/types.js';
import type { Substitution } from '../script/ruby-regex/substitution.js';
import type { Fields } from '../script/script.js';
import { groupBy } from '../support/lists.js';
import { redactResults, type Redacted } from '../support/secrets/redact.js';
import { hasPlaceholder, labelsIn, Secrets } from '../support/secrets/secrets.js';
import { isBlank } from '../support/values.js';
import { comparedItems, comparedParts, type Item, type Part } from './items.js';
import type { ToolChange } from './tested-with.js';

export interface CompareOptions {
  fields: Fields;
  rules: readonly Substitution[];
  /** The expected file is in Inferno's draft format, and a proposal keeps to it. */
  isDraft?: boolean;
  /** As in the Ruby CLI, only the rules replace anything. */
  isExact?: boolean;
  /** Absent when the kits, Inferno and the validator are known to be those of the baseline. */
  tools?: ToolChange;
  secrets?: Secrets;
  /** Those in the expected results themselves, which the Ruby CLI stores as they are. */
  expectedSecrets?: Secrets;
}

export interface Alignment {
  part: Part;
  /** All of the expected side, in its order. */
  expected: Item[];
  /** Expected items with no match, and actual items with none. */
  removed: Item[];
  added: Item[];
}

export interface Row {
  id: string;
  expected?: StoredResult;
  actual?: StoredResult;
  same: boolean;
  parts: Alignment[];
}

export interface Comparison {
  options: CompareOptions;
  matched: boolean;
  /** In the expected order, then the additional results. */
  rows: Row[];
  /** Labels in the expected results that several secrets answer to. */
  vague: string[];
  /** Each text, redacted and normalized. */
  show: (texts: string[]) => Map<string, string>;
}

export function normalize(
  texts: string[],
  rules: readonly Substitution[],
  prepare = (text: string): string => text,
): Map<string, string> {
  const distinct = [...new Set(texts)];
  const present = distinct.filter((text) => !isBlank(text));
  const normalized = present.length > 0 ? rules.reduce((all, rule) => rule(all), present.map(prepare)) : [];
  const shown = new Map(distinct.map((text) => [text, text]));
  present.forEach((text, index) => shown.set(text, normalized[index] ?? text));
  return shown;
}

const withoutRubyAddresses: Substitution = (texts) => texts.map(withoutRubyAddress);

type Normalizer = (text: string) => string | undefined;

/** Takes from both sides the items that have a match, in linear time. */
function cancel(alignment: Alignment, expectedText: Normalizer, actualText = expectedText): void {
  if (alignment.removed.length === 0 || alignment.added.length === 0) return;
  // By tag and then by text, since a joined key would copy every text.
  const waiting = new Map(
    [...groupBy(alignment.removed.toReversed(), ({ tag }) => tag)].map(([tag, items]) => [
      tag,
      groupBy(items, ({ text }) => expectedText(text) ?? ''),
    ]),
  );
  const matched = new Set<Item>();
  alignment.added = alignment.added.filter((item) => {
    const match = waiting
      .get(item.tag)
      ?.get(actualText(item.text) ?? '')
      ?.pop();
    if (match) matched.add(match);
    return !match;
  });
  alignment.removed = alignment.removed.filter((item) => !matched.has(item));
}

export const isAligned = ({ removed, added }: Alignment): boolean => removed.length + added.length === 0;

export const unmatchedTexts = (alignments: Alignment[]): string[] =>
  alignments.flatMap(({ removed, added }) => [...removed, ...added].map(({ text }) => text));

/** Matches texts whose secrets stand where the expected ones have their placeholders. Gives those placeholders' labels. */
function cancelRedacted(
  open: Alignment[],
  rules: readonly Substitution[],
  secrets: Secrets,
  expectedSecrets: Secrets,
): string[] {
  const textsOf = (side: 'removed' | 'added'): string[] =>
    open.flatMap((alignment) => alignment[side].map(({ text }) => text));
  const redacted = textsOf('removed').map((text) => expectedSecrets.redact(text));
  if (!redacted.some(hasPlaceholder)) return [];
  const labels = new Set(redacted.flatMap(labelsIn));
  const before = normalize(textsOf('removed'), rules, (text) => secrets.asIn(labels, expectedSecrets.label(text)));
  const after = normalize(textsOf('added'), rules, (text) => secrets.asIn(labels, text));
  for (const alignment of open)
    cancel(
      alignment,
      (text) => before.get(text),
      (text) => after.get(text),
    );
  return [...labels];
}

export function compare(
  expected: readonly StoredResult[],
  actual: readonly StoredResult[],
  options: CompareOptions,
): Comparison {
  const { fields, secrets = new Secrets(), expectedSecrets = new Secrets() } = options;
  const rules = options.isExact ? options.rules : [...options.rules, withoutRubyAddresses];
  const [before, after] = [byRunnable(expected), byRunnable(actual)];
  const parts = comparedParts(fields);
  const rows = [...new Set([...before.keys(), ...after.keys()])].map((id): Row => {
    const row = { id, expected: before.get(id), actual: after.get(id), same: false };
    const align = (part: Part): Alignment => {
      const items = comparedItems(row.expected, part);
      return { part, expected: items, removed: items, added: comparedItems(row.actual, part) };
    };
    return { ...row, parts: parts.map(align) };
  });
  const show = (texts: string[]): Map<string, string> =>
    normalize(texts, rules, (text) => secrets.redact(expectedSecrets.label(text)));

  // Equal text needs no rules, and most text is equal. Redaction comes last, so it can only excuse a changed secret.
  const alignments = rows.flatMap((row) => row.parts);
  const stillOpen = (): Alignment[] =>
    alignments.filter(({ removed, added }) => removed.length > 0 && added.length > 0);
  for (const alignment of alignments) cancel(alignment, (text) => text);
  const normalized = normalize(unmatchedTexts(stillOpen()), rules);
  for (const alignment of stillOpen()) cancel(alignment, (text) => normalized.get(text));
  const labels = cancelRedacted(stillOpen(), rules, secrets, expectedSecrets);
  const vague = labels.filter((label) => secrets.isVague(label));

  for (const row of rows)
    row.same = row.expected?.result === row.actual?.result && !row.expected?.renamedFrom && row.parts.every(isAligned);
  return { options, rows, show, vague, matched: after.size > 0 && rows.every(({ same }) => same) };
}

/** In the Ruby CLI's words. */
export const rowType = ({ expected, actual }: Row): string =>
  !expected ? 'Additional' : !actual ? 'Missing' : 'Compared';

/** For two lists of results that hold their own secrets. */
export const secretsOfBoth = (expected: readonly StoredResult[], actual: readonly StoredResult[]) => ({
  secrets: secretsIn(actual),
  expectedSecrets: secretsIn(expected),
});

export const redactBoth = <T extends object>(
  value: T,
  { secrets = new Secrets(), expectedSecrets }: CompareOptions,
): Redacted<T> => redactResults(value, { redact: (text) => secrets.redact(expectedSecrets?.label(text) ?? text) });
