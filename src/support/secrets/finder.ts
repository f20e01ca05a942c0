import { escapeRegex } from '../encodings.js';
import { ESCAPE_START, escapesOf } from './escapes.js';

export type SecretSpan = readonly [start: number, end: number];

const LONGEST_ESCAPE = 32;
/** So much of a secret's start is found in a text that may be cut short. */
export const SHORTEST_PREFIX = 12;
/** How many characters of a value decide where it is worth looking. */
const LEAD = 4;

/** For each count of a value's characters that have been read, where the earliest such reading began. */
type Readings = Map<number, number>;

/** Where `char` can end if it starts at `at`, as itself or escaped. */
function endsOf(char: string, text: string, at: number): number[] {
  const plain = text.startsWith(char, at) ? [at + char.length] : [];
  if (!ESCAPE_START.test(text.charAt(at))) return plain;
  const ahead = text.slice(at, at + LONGEST_ESCAPE).toLowerCase();
  return [...plain, ...escapesOf(char).flatMap((escape) => (ahead.startsWith(escape) ? at + escape.length : []))];
}

/** Finds a value whichever way each of its characters is escaped. It reads a text once, and never goes back. */
export class Finder {
  private readonly chars: string[];
  private lead: RegExp | undefined;

  /** The longest run of letters and digits in its start. A text that holds the value has it, unless letters are escaped. */
  readonly anchor: string;

  constructor(private readonly value: string) {
    const words = value.slice(0, SHORTEST_PREFIX).split(/[^a-zA-Z\d]/);
    this.anchor = words.reduce((longest, word) => (word.length > longest.length ? word : longest));
    this.chars = Array.from(value);
  }

  private nextStart(text: string, from: number): number {
    const anyWay = (char: string): string => `(?:${[char, ...escapesOf(char)].map(escapeRegex).join('|')})`;
    this.lead ??= new RegExp(this.chars.slice(0, LEAD).map(anyWay).join(''), 'gi');
    this.lead.lastIndex = from;
    return this.lead.exec(text)?.index ?? Infinity;
  }

  /** The places that hold the value, or at least its first `least` characters. They may overlap. */
  find(text: string, least = Infinity): SecretSpan[] {
    if (!ESCAPE_START.test(text) && !text.includes(this.value.slice(0, least))) return [];
    const needed = Math.min(least, this.chars.length);
    const endByStart = new Map<number, number>();
    const open = new Map<number, Readings>();

    let start = this.nextStart(text, 0);
    for (let at = start; at <= text.length; at = open.size > 0 ? at + 1 : start) {
      const readings = open.get(at) ?? new Map<number, number>();
      open.delete(at);
      if (at === start) {
        readings.set(0, at);
        start = this.nextStart(text, at + 1);
      }
      for (const [count, began] of readings) if (count >= needed) endByStart.set(began, at);
      this.readOn(readings, text, at, open);
    }
    return [...endByStart];
  }

  /** Takes each reading one character further, to the places where that character can end. */
  private readOn(readings: Readings, text: string, at: number, open: Map<number, Readings>): void {
    const endsByChar = new Map<string, number[]>();
    for (const [count, began] of readings) {
      const char = this.chars[count];
      if (char === undefined) continue;
      const ends = endsByChar.get(char) ?? endsOf(char, text, at);
      endsByChar.set(char, ends);
      for (const end of ends) {
        const there = open.get(end) ?? new Map<number, number>();
        open.set(end, there.set(count + 1, Math.min(began, there.get(count + 1) ?? began)));
      }
    }
  }
}
