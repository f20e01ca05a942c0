import { groupBy } from '../lists.js';
import { byText, clip } from '../text.js';
import { HIDDEN, hideCredentials } from './by-place.js';
import { ESCAPED_WORD } from './escapes.js';
import { Finder, SHORTEST_PREFIX, type SecretSpan } from './finder.js';
import { formsInsideBase64, formsOf, partsOf } from './forms.js';

const PLACEHOLDER = /<SECRET(?::([\w.-]+))?>/g;

export const labelsIn = (text: string): string[] => [...text.matchAll(PLACEHOLDER)].flatMap(([, label]) => label ?? []);

export const hasPlaceholder = (text: string): boolean => text.search(PLACEHOLDER) >= 0;

export const startsWithPlaceholder = (text: string): boolean => text.search(PLACEHOLDER) === 0;

/** It is blank, or a placeholder from an expected file. */
const isNoSecret = (value: string): boolean =>
  value.replace(PLACEHOLDER, '').trim() === '' || /^(?:<[A-Z][A-Z_\d]*>|<too large to compare>)$/.test(value);

/** One way in which a secret may stand in a text. */
interface Form {
  readonly finder: Finder;
  /** The secret, if it has a name. */
  readonly value?: string;
  /** It is a piece of a longer base64 text, all of which is hidden. */
  readonly isInsideBase64?: boolean;
}

/** Where a secret stands, and what takes its place. */
type Replacement = readonly [...SecretSpan, placeholder: string];

function wholeBase64(text: string, [start, end]: SecretSpan): SecretSpan {
  const before = /[A-Za-z\d+/]*$/.exec(text.slice(Math.max(0, start - 200), start))?.[0] ?? '';
  const after = /^[A-Za-z\d+/]*=*/.exec(text.slice(end, end + 200))?.[0] ?? '';
  return [start - before.length, end + after.length];
}

/** Where they overlap, the first and longest gives the placeholder, and of equals one with a name. */
function applyReplacements(text: string, replacements: readonly Replacement[]): string {
  const isUnnamed = (placeholder: string): number => Number(placeholder === HIDDEN);
  const ordered = replacements.toSorted(
    (a, b) => a[0] - b[0] || b[1] - a[1] || isUnnamed(a[2]) - isUnnamed(b[2]) || byText(a[2], b[2]),
  );
  let redacted = '';
  let done = 0;
  for (const [start, end, placeholder] of ordered) {
    if (start >= done) redacted += text.slice(done, start) + placeholder;
    done = Math.max(done, end);
  }
  return redacted + text.slice(done);
}

const isInWord = (text: string, [start, end]: SecretSpan): boolean =>
  /[a-z\d]/i.test(text.charAt(start - 1) + text.charAt(end));

/**
 * Values to keep out of all output. Each becomes `<SECRET:label>`, so a baseline outlives a rotation. The label is
 * the name of its field or input. Where different values share that, it is the whole path, numbered if need be.
 */
export class Secrets {
  /** The values under each path, such as `login.client_secret`, in the order of learning. */
  private readonly paths = new Map<string, string[]>();
  /** By each form in which a value may stand. */
  private readonly forms = new Map<string, Form>();
  private readonly unnamed = new Set<string>();
  /** Fits each text that may hold one of the forms. Most texts hold none, and are then read only once. Made when needed. */
  private mayHoldAny: RegExp | undefined;
  /** The values that answer to each label. Made when needed. */
  private known: Map<string, Set<string>> | undefined;

  constructor(...sources: Secrets[]) {
    for (const source of sources) this.include(source);
  }

  include(other: Secrets): void {
    for (const [path, values] of other.paths) for (const value of values) this.add(path.split('.'), value);
    for (const value of other.unnamed) this.addUnnamed(value);
  }

  add(names: readonly string[], value: string): void {
    if (isNoSecret(value)) return;
    const path = names.map((name) => name.replace(/[^\w-]/g, '_') || '_').join('.');
    const known = this.paths.get(path) ?? [];
    if (known.includes(value)) return;
    this.paths.set(path, [...known, value]);
    this.known = this.mayHoldAny = undefined;
    for (const form of formsOf(value))
      if (form === value || this.forms.get(form)?.value === undefined)
        this.forms.set(form, { value, finder: new Finder(form) });
    this.addDerived(value);
  }

  /** It becomes a plain `<SECRET>`, so a baseline does not depend on where, or in which order, such values were found. */
  addUnnamed(value: string): void {
    if (isNoSecret(value) || this.unnamed.has(value)) return;
    this.unnamed.add(value);
    for (const form of formsOf(value)) this.addForm(form);
    this.addDerived(value);
  }

  private addDerived(value: string): void {
    for (const form of formsInsideBase64(value)) this.addForm(form, true);
    for (const part of partsOf(value)) this.addUnnamed(part);
  }

  private addForm(form: string, isInsideBase64 = false): void {
    if (!this.forms.has(form)) this.forms.set(form, { finder: new Finder(form), isInsideBase64 });
    this.mayHoldAny = undefined;
  }

  /** A value keeps the label that it has, which baselines may hold. */
  addUnlessKnown(names: readonly string[], value: string): void {
    if (this.forms.get(value)?.value === undefined) this.add(names, value);
  }

  /** Plain names come first, each kind in the order of the alphabet. */
  private get labels(): Map<string, Set<string>> {
    if (this.known) return this.known;
    const labelled = [...this.paths].flatMap(([path, values]) =>
      values.flatMap((value, index) => {
        const name = path.slice(path.lastIndexOf('.') + 1);
        const whole = index === 0 && path !== name ? path : `${path}.${index + 1}`;
        return [name, whole].map((label) => ({ label, value }));
      }),
    );
    const rank = (label: string): number => Number(label.includes('.'));
    labelled.sort((a, b) => rank(a.label) - rank(b.label) || byText(a.label, b.label));
    const groups = [...groupBy(labelled, ({ label }) => label)];
    return (this.known = new Map(groups.map(([label, alike]) => [label, new Set(alike.map(({ value }) => value))])));
  }

  /** Whether different values answer to a label, as they may in a baseline from before they were told apart. */
  isVague(label: string): boolean {
    return (this.labels.get(label)?.size ?? 0) > 1;
  }

  private labelOf(value: string, among?: ReadonlySet<string>): string | undefined {
    const own = [...this.labels].filter(([label, values]) => values.has(value) && (among?.has(label) ?? true));
    return (own.find(([, values]) => values.size === 1) ?? own[0])?.[0];
  }

  private replace(text: string, least?: number, among?: ReadonlySet<string>): string {
    if (this.forms.size === 0) return text;
    this.mayHoldAny ??= new RegExp(
      [ESCAPED_WORD.source, ...new Set([...this.forms.values()].map(({ finder }) => finder.anchor))].join('|'),
    );
    if (!this.mayHoldAny.test(text)) return text;
    const isEscaped = ESCAPED_WORD.test(text);
    const replacements = [...this.forms].flatMap(([form, { value, finder, isInsideBase64 }]): Replacement[] => {
      if (!isEscaped && !text.includes(finder.anchor)) return [];
      // A value of a few characters occurs inside words by chance.
      const spans = finder.find(text, least).filter((span) => form.length >= 4 || !isInWord(text, span));
      if (spans.length === 0) return [];
      const label = value === undefined ? undefined : this.labelOf(value, among);
      if (value !== undefined && label === undefined) return [];
      const placeholder = label === undefined ? HIDDEN : `<SECRET:${label}>`;
      return spans.map((span) => [...(isInsideBase64 ? wholeBase64(text, span) : span), placeholder]);
    });
    if (replacements.length === 0) return text;
    const present = [...text.matchAll(PLACEHOLDER)].map(({ index, 0: placeholder }): Replacement => [
      index,
      index + placeholder.length,
      placeholder,
    ]);
    return applyReplacements(text, [...replacements, ...present]);
  }

  /** Only the values that are known, each under its label. */
  label(text: string): string {
    return this.replace(text);
  }

  /** Text that anyone may see. With `cutShort`, the start of a secret goes too: logs truncate what they print. */
  redact(text: string, cutShort = false): string {
    return hideCredentials(this.replace(text, cutShort ? SHORTEST_PREFIX : undefined));
  }

  /** The start of a text. It is redacted first, since a secret that is cut could no longer be found. */
  excerpt(text: string, length: number): string {
    return clip(this.redact(text), length);
  }

  /** Spells secrets as a baseline with these labels does. Those that it has no label for may stay: never show this. */
  asIn(labels: ReadonlySet<string>, text: string): string {
    return hideCredentials(this.replace(text, undefined, labels));
  }
}
