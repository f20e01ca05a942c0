import { httpUrl, portOf } from '../http/urls.js';
import { groupBy } from '../lists.js';
import { byText, clip } from '../text.js';
import { hideCredentials } from './by-place.js';
import { ESCAPED_WORD } from './escapes.js';
import { Finder, SHORTEST_PREFIX, type SecretSpan } from './finder.js';

const PLACEHOLDER = /<SECRET:([\w.-]+)>/g;

export const labelsIn = (text: string): string[] => [...text.matchAll(PLACEHOLDER)].map(([, label = '']) => label);

/** How Ruby names the host of a URL that it cannot reach. */
function hostForms(value: string): string[] {
  const url = httpUrl(value.trim());
  return url ? [`connection to ${url.hostname}:${portOf(url)}`, `"${url.hostname}" port ${portOf(url)}`] : [];
}

/** A value, trimmed too, in base64, and each line of it that is long enough to tell. */
function formsOf(value: string): string[] {
  const lines = value.split('\n').map((line) => line.trim());
  const base64 = value.length >= 8 ? [Buffer.from(value).toString('base64').replace(/=+$/, '')] : [];
  return [value, value.trim(), ...base64, ...hostForms(value), ...lines.filter(({ length }) => length >= 16)];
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
  private readonly forms = new Map<string, { value: string; finder: Finder }>();
  /** Fits each text that may hold one of the forms. Most texts hold none, and are then read only once. Made when needed. */
  private mayHoldAny: RegExp | undefined;
  /** The values that answer to each label. Made when needed. */
  private known: Map<string, Set<string>> | undefined;

  constructor(...sources: Secrets[]) {
    for (const source of sources) this.include(source);
  }

  include(other: Secrets): void {
    for (const [path, values] of other.paths) for (const value of values) this.add(path.split('.'), value);
  }

  add(names: readonly string[], value: string): void {
    const isPlaceholder =
      value.replace(PLACEHOLDER, '') === '' || /^<([A-Z][A-Z_\d]*|too large to compare)>$/.test(value);
    if (value.trim() === '' || isPlaceholder) return;
    const path = names.map((name) => name.replace(/[^\w-]/g, '_') || '_').join('.');
    const known = this.paths.get(path) ?? [];
    if (known.includes(value)) return;
    this.paths.set(path, [...known, value]);
    this.known = this.mayHoldAny = undefined;
    for (const form of formsOf(value))
      if (form === value || !this.forms.has(form)) this.forms.set(form, { value, finder: new Finder(form) });
  }

  /** A value keeps the label that it has, which baselines may hold. */
  addUnlessKnown(names: readonly string[], value: string): void {
    if (!this.forms.has(value)) this.add(names, value);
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
    let spans: (readonly [...SecretSpan, label: string])[] = [];
    const isEscaped = ESCAPED_WORD.test(text);
    this.forms.forEach(({ value, finder }, form) => {
      if (!isEscaped && !text.includes(finder.anchor)) return;
      // A value of a few characters occurs inside words by chance.
      const found = finder.find(text, least).filter((span) => form.length >= 4 || !isInWord(text, span));
      const label = found.length > 0 && this.labelOf(value, among);
      if (label) spans = spans.concat(found.map((span) => [...span, label]));
    });
    if (spans.length === 0) return text;
    for (const { index, 0: placeholder, 1: label = '' } of text.matchAll(PLACEHOLDER))
      spans.push([index, index + placeholder.length, label]);
    spans.sort((a, b) => a[0] - b[0] || b[1] - a[1] || byText(a[2], b[2]));
    let redacted = '';
    let done = 0;
    for (const [start, end, label] of spans) {
      if (start >= done) redacted += `${text.slice(done, start)}<SECRET:${label}>`;
      done = Math.max(done, end);
    }
    return redacted + text.slice(done);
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
