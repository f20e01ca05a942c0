import { cgiEscape, escapeHtml, rubyJson, unicodeEscape, uriEscape, wellFormed } from '../support/encodings.js';
import { asRecord, asText, byText, isRecord, tryJson } from '../support/values.js';
import { PRIVATE_KEY_PARTS, SECRET_FIELDS, SETTINGS } from './names.js';

const PLACEHOLDER = /<SECRET:[\w.-]+>/g;
const SHORTEST_PREFIX = 12;

const unquoted = (json: string): string => json.slice(1, -1);
const ENCODERS: ((text: string) => string)[] = [
  (text) => text,
  (text) => unquoted(JSON.stringify(text)),
  (text) => unquoted(JSON.stringify(text)).replaceAll('/', '\\/'),
  (text) => unquoted(JSON.stringify(text)).replace(/[\u0080-\uffff]/g, unicodeEscape),
  (text) => unquoted(rubyJson(text)),
  (text) => cgiEscape(text).replaceAll('+', '%20'),
  (text) => uriEscape(text).replace(/%../g, (code) => code.toLowerCase()),
  (text) => encodeURI(wellFormed(text)),
  (text) => new URLSearchParams({ '': text }).toString().slice(1),
  uriEscape,
  cgiEscape,
  escapeHtml,
];

/** The value as it is, encoded once and twice, in base64, and each line of it that is long enough to tell. */
function spellings(value: string): Set<string> {
  const encode = (text: string): string[] => ENCODERS.map((encoder) => encoder(text));
  const all = new Set([...new Set([...encode(value), ...encode(value.trim())])].flatMap(encode));
  if (value.length >= 8) all.add(Buffer.from(value).toString('base64').replace(/=+$/, ''));
  for (const line of value.split('\n')) if (line.trim().length >= 16) all.add(line.trim());
  return all;
}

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

/** Values to keep out of all output. Each becomes `<SECRET:name>`, so a baseline outlives a rotation. */
export class Secrets {
  private readonly values = new Map<string, string>();
  private readonly labels = new Map<string, string>();

  constructor(...sources: Secrets[]) {
    for (const source of sources) this.include(source);
  }

  get isEmpty(): boolean {
    return this.values.size === 0;
  }

  include(other: Secrets): void {
    for (const [value, label] of other.values) this.add(label, value);
  }

  private add(name: string, value: string): void {
    if (value.trim() === '' || value.replace(PLACEHOLDER, '') === '') return;
    const label = name.replace(/[^\w.-]/g, '_') || '_';
    // The first name in the alphabet wins, so the order of learning does not matter.
    const wins = (held?: string): boolean => held === undefined || label < held;
    if (!wins(this.values.get(value))) return;
    this.values.set(value, label);
    for (const spelling of spellings(value)) if (wins(this.labels.get(spelling))) this.labels.set(spelling, label);
  }

  /** A value from `secret-inputs`: all of it is secret. */
  addInput(name: string, value: unknown): void {
    if (Array.isArray(value)) for (const item of value) this.addInput(name, item);
    else if (isRecord(value)) {
      this.addCredentials(value);
      for (const [key, item] of Object.entries(value)) {
        if (!SETTINGS.test(key) && !SECRET_FIELDS.includes(key)) this.addInput(key, item);
      }
    } else if (typeof value !== 'boolean') {
      this.add(name, asText(value));
      this.addCredentials(value);
    }
  }

  /** An `auth_info` or `oauth_credentials` value, as a mapping or as JSON. */
  addCredentials(value: unknown): void {
    const fields = asRecord(value);
    if (!fields) return;
    for (const field of SECRET_FIELDS) this.add(field, asText(fields[field]));
    this.addKeyParts(typeof fields.jwks === 'string' ? tryJson(fields.jwks) : fields.jwks);
  }

  private addKeyParts(value: unknown): void {
    if (typeof value !== 'object' || value === null) return;
    for (const [key, item] of Object.entries(value)) {
      if (typeof item === 'string' && PRIVATE_KEY_PARTS.has(key)) this.add('jwks', item);
      else this.addKeyParts(item);
    }
  }

  /** With `cutShort`, the start of a secret goes too: logs truncate what they print. */
  redact(text: string, cutShort = false): string {
    let spans: Span[] = [];
    this.labels.forEach((label, secret) => {
      if (cutShort || text.includes(secret)) spans = spans.concat(findSpans(text, secret, label, cutShort));
    });
    if (spans.length === 0) return text;
    for (const { index, 0: held } of text.matchAll(PLACEHOLDER)) {
      spans.push([index, index + held.length, held.slice('<SECRET:'.length, -1)]);
    }
    spans.sort((a, b) => a[0] - b[0] || b[1] - a[1] || byText(a[2], b[2]));
    let redacted = '';
    let done = 0;
    for (const [start, end, label] of spans) {
      if (start >= done) redacted += `${text.slice(done, start)}<SECRET:${label}>`;
      done = Math.max(done, end);
    }
    return redacted + text.slice(done);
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
