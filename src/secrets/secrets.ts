import { byText, groupBy, isRecord } from '../support/values.js';
import { spellings } from './spellings.js';

const PLACEHOLDER = /<SECRET:([\w.-]+)>/g;
const SHORTEST_PREFIX = 12;

export const labelsIn = (text: string): string[] => [...text.matchAll(PLACEHOLDER)].map(([, label = '']) => label);

type Span = [start: number, end: number, label: string];

function findSpans(text: string, secret: string, label: string, cutShort: boolean): Span[] {
  const spans: Span[] = [];
  const needle = cutShort ? secret.slice(0, SHORTEST_PREFIX) : secret;
  for (let start = text.indexOf(needle); start >= 0; start = text.indexOf(needle, start + 1)) {
    let end = start + needle.length;
    while (end - start < secret.length && text[end] === secret[end - start]) end++;
    // A value of a few characters occurs inside words by chance.
    if (secret.length < 4 && /[a-z\d]/i.test(text.charAt(start - 1) + text.charAt(end))) continue;
    spans.push([start, end, label]);
  }
  return spans;
}

/**
 * Values to keep out of all output. Each becomes `<SECRET:label>`, so a baseline outlives a rotation. The label is
 * the name of its field or input. Where different values share that, it is the whole path, numbered if need be.
 */
export class Secrets {
  /** The values held under each path, such as `login.client_secret`, in the order of learning. */
  private readonly paths = new Map<string, string[]>();
  private readonly valueOf = new Map<string, string>();
  /** The values that answer to each label. Made when needed. */
  private known: Map<string, Set<string>> | undefined;

  constructor(...sources: Secrets[]) {
    for (const source of sources) this.include(source);
  }

  get isEmpty(): boolean {
    return this.paths.size === 0;
  }

  include(other: Secrets): void {
    for (const [path, values] of other.paths) for (const value of values) this.add(path.split('.'), value);
  }

  add(names: readonly string[], value: string): void {
    const isPlaceholder =
      value.replace(PLACEHOLDER, '') === '' || /^<([A-Z][A-Z_\d]*|too large to compare)>$/.test(value);
    if (value.trim() === '' || isPlaceholder) return;
    const path = names.map((name) => name.replace(/[^\w-]/g, '_') || '_').join('.');
    const held = this.paths.get(path) ?? [];
    if (held.includes(value)) return;
    this.paths.set(path, [...held, value]);
    this.known = undefined;
    if (this.valueOf.get(value) === value) return;
    for (const spelling of spellings(value)) if (!this.valueOf.has(spelling)) this.valueOf.set(spelling, value);
    this.valueOf.set(value, value);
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

  private replace(text: string, cutShort: boolean, among?: ReadonlySet<string>): string {
    let spans: Span[] = [];
    this.valueOf.forEach((value, spelling) => {
      if (!text.includes(cutShort ? spelling.slice(0, SHORTEST_PREFIX) : spelling)) return;
      const label = this.labelOf(value, among);
      if (label) spans = spans.concat(findSpans(text, spelling, label, cutShort));
    });
    if (spans.length === 0) return text;
    for (const { index, 0: held, 1: label = '' } of text.matchAll(PLACEHOLDER))
      spans.push([index, index + held.length, label]);
    spans.sort((a, b) => a[0] - b[0] || b[1] - a[1] || byText(a[2], b[2]));
    let redacted = '';
    let done = 0;
    for (const [start, end, label] of spans) {
      if (start >= done) redacted += `${text.slice(done, start)}<SECRET:${label}>`;
      done = Math.max(done, end);
    }
    return redacted + text.slice(done);
  }

  /** With `cutShort`, the start of a secret goes too: logs truncate what they print. */
  redact(text: string, cutShort = false): string {
    return this.replace(text, cutShort);
  }

  /** Spells secrets as a baseline with these labels does. Those that it has no label for stay: never show this. */
  asIn(labels: ReadonlySet<string>, text: string): string {
    return this.replace(text, false, labels);
  }

  /** A copy with every string redacted, except under the keys in `keep`, which give data its meaning. */
  redactAll<T>(value: T, keep: ReadonlySet<string>): T {
    if (this.isEmpty) return value;
    const walk = (item: unknown): unknown => {
      if (typeof item === 'string') return this.redact(item);
      if (Array.isArray(item)) return item.map(walk);
      if (!isRecord(item)) return item;
      const copy = { ...item };
      for (const key in copy) if (typeof copy[key] !== 'string' || !keep.has(key)) copy[key] = walk(copy[key]);
      return copy;
    };
    return walk(value) as T;
  }
}
