// A server gives new ids on each run, so those that the script saved are compared as `<saved.NAME>`.
import { byRunnable, runnableIdOf, type StoredResult } from '../inferno/types.js';
import type { SavedValue } from '../script/saves.js';
import { escapeRegex } from '../support/encodings.js';
import { mapResultTexts } from '../support/secrets/redact.js';
import { comparedItems, PARTS } from './items.js';

/** A shorter value may stand in any text by chance, as `1` does in "minimum required = 1". */
const DISTINCT_LENGTH = 6;
/** Longer values are no ids, and no regex could hold them. */
const LONGEST = 2000;
const FEW_VALUES = 100;

const AFTER_TYPE = /\b([A-Z][A-Za-z]+)(?:\/|%2F|#)$/;
/** What a kit searched for or found, or a value that stands alone in quotation marks. */
const AFTER_VALUE_MARK = /(?:\* (?:Expected|Found): (?:.*, ?)?|[`'"])$/;
const AFTER_ID_WORD =
  /(?:[?&](?:_id|patient|subject|beneficiary|encounter)=|\b(?:id|ids|patient)[`'"]?(?::|=>?| =>?| of| is)? ?[`'"]?)$/i;

/** Which of the saved values that are written alike stands after this text, if any does. */
function meant(alike: readonly SavedValue[], before: string, isWholeText: boolean): SavedValue | undefined {
  const [, type] = AFTER_TYPE.exec(before) ?? [];
  const ofType = alike.find((saved) => type !== undefined && saved.type === type);
  if (ofType) return ofType;
  if (isWholeText || alike.some(({ value }) => value.length >= DISTINCT_LENGTH)) return alike[0];
  if (type) return alike.find((saved) => saved.type === undefined);
  // Of the ids that a kit searches by, only a patient's is given without its type.
  if (!AFTER_ID_WORD.test(before))
    return AFTER_VALUE_MARK.test(before) ? alike.find((saved) => (saved.type ?? 'Patient') === 'Patient') : undefined;
  const mention = (saved: SavedValue): number => before.toLowerCase().lastIndexOf(saved.type?.toLowerCase() ?? '\0');
  return alike.toSorted((a, b) => mention(b) - mention(a))[0];
}

function placeholding(values: readonly SavedValue[]): (text: string) => string {
  const longestFirst = values.map(({ value }) => value).sort((a, b) => b.length - a.length);
  const wholeId = new RegExp(
    `(?:(?<![\\w.-])|(?<=%2F))(?:${longestFirst.map(escapeRegex).join('|')})(?![\\w-]|\\.\\w)`,
    'g',
  );
  return (text) =>
    text.replace(wholeId, (found, at: number) => {
      const alike = values.filter(({ value }) => value === found);
      const saved = meant(alike, text.slice(Math.max(0, at - 80), at), found === text);
      return saved ? `<saved.${saved.name}>` : found;
    });
}

/** A load leaves thousands of ids, of which results name a few. */
function mentionedIn(results: readonly StoredResult[], values: readonly SavedValue[]): readonly SavedValue[] {
  if (values.length <= FEW_VALUES) return values;
  const words = new Set(JSON.stringify(results).split(/%2F|\\[nrt]|[^\w-]+?/));
  return values.filter(({ value }) => words.has(value) || /[^\w-]/.test(value));
}

/** The results with placeholders. A text that the baseline already has, once its own are filled in, is written as it is there. */
export function withSavedNames(
  results: readonly StoredResult[],
  stored: readonly StoredResult[],
  saved: readonly SavedValue[],
): readonly StoredResult[] {
  const values = saved.filter(({ isSecret, value }) => !isSecret && value.length <= LONGEST);
  const mentioned = mentionedIn(results, values);
  if (mentioned.length === 0) return results;
  const [before, placehold] = [byRunnable(stored), placeholding(mentioned)];
  const byName = new Map(values.map(({ name, value }) => [name, value]));
  const fill = (text: string): string =>
    text.replace(/<saved\.([\w.-]+)>/g, (whole, name: string) => byName.get(name) ?? whole);

  return results.map((result) => {
    const expected = PARTS.flatMap((part) => comparedItems(before.get(runnableIdOf(result)), part));
    const storedTexts = new Map(expected.map(({ text }) => [fill(text), text]));
    return mapResultTexts(result, (text) => storedTexts.get(text) ?? placehold(text));
  });
}
