import { isNumber, noiseName, type Span } from '../../diagnosis/evidence/noise.js';
import { RubyRegex } from '../../script/ruby-regex/ruby-regex.js';
import { substitution } from '../../script/ruby-regex/substitution.js';
import { escapeRegex } from '../../support/encodings.js';
import { normalize, type Comparison } from '../compare.js';
import { pairUp } from '../pairing.js';
import { patternsFor, type Anchored } from './patterns.js';
import { allEqual, spansOf } from './spans.js';

export interface SuggestedRule {
  pattern: string;
  replacement: string;
}

/** The normalized texts of one kind in one result, for each run. */
export type Slot = readonly (readonly string[])[];

const MOST_RULES = 100;

const signature = (texts: readonly string[]): string => JSON.stringify(texts.toSorted());
export const varies = (slot: Slot): boolean => !allEqual(slot.map(signature));

export function shownSlots(slots: readonly Slot[], show: Comparison['show']): Slot[] {
  const shown = show(slots.flat(2));
  return slots.map((slot) => slot.map((texts) => texts.map((text) => shown.get(text) ?? text)));
}

/** The texts that differ, each with its counterparts in the other runs. */
function versionsIn([first = [], ...others]: Slot): string[][] {
  const items = (texts: readonly string[]) => texts.map((text) => ({ tag: '', text }));
  const own = items(first);
  const pairings = others.map((texts) => {
    const theirs = items(texts);
    const pairs = pairUp(own, theirs);
    const taken = new Set(pairs.values());
    const free = texts.length === first.length ? theirs.filter((item) => !taken.has(item)) : [];
    return own.map((item) => (pairs.get(item) ?? free.shift())?.text);
  });
  return first
    .map((text, index) => [text, ...pairings.flatMap((texts) => texts[index] ?? [])])
    .filter((versions) => !allEqual(versions));
}

/** What a pattern would hide: values that stayed the same in every run, and those that did not. */
function coverage(
  { before, value, after }: Anchored,
  slots: readonly Slot[],
): { steady: Set<string>; moving: Set<string> } {
  const regex = new RubyRegex(before + value + after);
  const valuesIn = (texts: readonly string[]): string[] =>
    texts.flatMap((text) => [...regex.matches(text)].map(({ start, end }) => text.slice(start, end)));
  const [steady, moving] = [new Set<string>(), new Set<string>()];
  for (const slot of slots) {
    const runs = slot.map(valuesIn);
    const isAlike = !varies(runs);
    const sets = runs.map((values) => new Set(values));
    // A short value can turn up in another message by chance.
    const stayed = (seen: string, index: number): boolean =>
      isAlike ||
      runs.every((values) => values[index] === seen) ||
      (seen.length >= 6 && sets.every((values) => values.has(seen)));
    for (const values of runs) values.forEach((seen, index) => (stayed(seen, index) ? steady : moving).add(seen));
  }
  return { steady, moving };
}

/** The pattern with the least context that hides nothing steady. If none does, the steady values are named as exceptions. */
function patternFor(span: Span, slots: readonly Slot[], name: string): string | undefined {
  let last: string | undefined;
  for (const anchored of patternsFor(span, name)) {
    const { before, value, after } = anchored;
    const { steady, moving } = coverage(anchored, slots);
    if (!span.values.some((seen) => moving.has(seen))) continue;
    if (steady.size === 0) return `/${before}${value}${after}/`;

    const kept = [...steady].filter((seen) => !moving.has(seen)).map(escapeRegex);
    last = `/${before}${kept.length > 0 ? `(?!(?:${kept.join('|')})${after || '\\b'})` : ''}${value}${after}/`;
  }
  return last;
}

export interface LearnOptions {
  readonly sessionIds: readonly string[];
  /** The runs are of one server and one script, so a value that differs needs no known look. */
  readonly isAllNoise: boolean;
  /** The slots that were the same in every run. They are many, so they are asked for only when needed. */
  readonly steady: () => readonly Slot[];
}

function nextRule(
  slot: Slot,
  all: () => Slot[],
  tried: Set<string>,
  { sessionIds, isAllNoise }: LearnOptions,
): SuggestedRule | undefined {
  for (const versions of versionsIn(slot)) {
    const spans = spansOf(versions).map((span) => ({ span, name: noiseName(span, sessionIds, isAllNoise) }));
    // Texts that also differ in their words are two messages, and teach nothing.
    if (spans.some(({ span, name }) => !name && !isNumber(span))) continue;
    for (const { span, name } of spans) {
      const key = JSON.stringify([span.befores[0]?.slice(-200), span.values]);
      if (!name || tried.has(key)) continue;
      tried.add(key);
      const pattern = patternFor(span, all(), name);
      if (pattern) return { pattern, replacement: `<${name}>` };
    }
  }
  return undefined;
}

/** Rules, to be applied in order, for what differs between runs. `left` are the slots as they then stand. */
export function learnRules(
  differing: readonly Slot[],
  options: LearnOptions,
): { rules: SuggestedRule[]; left: readonly Slot[] } {
  const rules: SuggestedRule[] = [];
  const tried = new Set<string>();
  let slots = differing;
  let steady: readonly Slot[] | undefined;
  const all = (): Slot[] => [...slots, ...(steady ??= options.steady())];

  for (let index = 0; index < slots.length && rules.length < MOST_RULES;) {
    const rule = nextRule(slots[index] ?? [], all, tried, options);
    if (!rule) index++;
    else {
      slots = shownSlots(slots, (texts) => normalize(texts, [substitution(rule.pattern, rule.replacement)]));
      rules.push(rule);
    }
  }
  return { rules, left: slots };
}
