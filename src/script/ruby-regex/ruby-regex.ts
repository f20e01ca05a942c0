// Patterns have Ruby's meaning: `^` and `$` are line anchors, `m` lets a dot match a newline, `\h` is a hex digit, and `\d`,
// `\w` and `\s` are ASCII. These are refused, since JavaScript would match them differently:
//
// - `\G`, `\X`, `\g<…>`, conditionals, `(?~…)`, the options `a`, `d` and `u`, and control, high-byte and most octal escapes
// - `\K` with groups, inside one, or after a `|`
// - a back-reference to a group that may not take part, or beside `(?i)`; two groups with one name
// - a repeat of something that prefers to match nothing, or a count of something that can
// - `&&` in a nested class; `\p{Punct}` and `\p{Word}`, which have POSIX brackets; `\b` or `&&` in a look-behind
// - `(?x)` inside a group of a pattern with a `#`
// - with `i`: a class of one letter case, and a pattern or text where a letter such as `ß` or `ſ` could matter
// - in a replacement: `\+`, and a group that is optional inside a repeat
//
// Unicode classes follow the Unicode version of Node, which can be newer than Ruby's.
import { runInNewContext } from 'node:vm';
import { toRegExp } from 'oniguruma-to-es';
import { LIMITS } from '../../support/limits.js';
import { Failure, messageOf, type Details } from '../../support/problem.js';
import { clip } from '../../support/text.js';
import { analyse, type Analysis } from './analyse.js';
import { toOniguruma, Unsupported } from './rewrite.js';

/** Letters whose other case is several letters (ß, ﬁ) or an ASCII one (ſ, the Kelvin sign). */
const ODD_CASE = /[ßİıŉſǰΐΰևẖ-ẚẞὐὒὔὖᾀ-ᾯᾲ-ᾴᾶᾷᾼῂ-ῄῆῇῌῒ\u1FD3ῖῗῢ-ῤῦῧῲ-ῴῶῷῼ\u212Aﬀ-ﬆﬓ-ﬗ]/gu;
const KEEP = /^((?:\\[^K]|[^\\()|[]|\[(?:\\[^]|[^\]\\[]|\[[^\][]*\])*\])*)\\K(?![*+?{])/;

export interface Match {
  start: number;
  end: number;
  groups: (string | undefined)[];
}

/** A regex with Ruby's meaning. One that cannot have it is refused, when compiled or on the text that shows it. */
export class RubyRegex {
  readonly analysis: Analysis;
  private readonly regex: RegExp;
  private readonly keeps: boolean;

  constructor(
    readonly source: string,
    flags = '',
    private readonly where: Details = {},
  ) {
    try {
      const rewritten = toOniguruma(source, flags);
      // `\K` becomes an empty group, whose position is where the match starts.
      const pattern = rewritten.replace(KEEP, '$1()');
      this.keeps = pattern !== rewritten;
      this.analysis = analyse(pattern, flags.includes('i'));
      const { names, caseless = '' } = this.analysis;
      if (this.keeps && (names.length > 2 || names[1] || /\\[1-9]/.test(pattern)))
        throw new Unsupported('\\K cannot be mixed with groups');
      if (this.keeps) this.analysis.names = [undefined];
      const unsupported = caseless.match(ODD_CASE);
      if (unsupported) throw new Unsupported(`${unsupported[0]} cannot be matched without regard to case`);
      // Later targets use the v flag, under which Node 20 misreads a negated class in a repeated group.
      const options = { global: true, hasIndices: this.keeps, target: 'ES2018' } as const;
      this.regex = toRegExp(pattern, { ...options, flags: flags.includes('i') ? 'i' : '' });
    } catch (thrown) {
      throw this.refusal(messageOf(thrown));
    }
  }

  refusal(reason: string): Failure {
    return new Failure(`cannot use the regex /${clip(this.source, 200)}/: ${reason}`, {
      ...this.where,
      cause: 'malformed',
    });
  }

  /** Runs `work`, which uses this regex, under the time limit. */
  limited<T>(work: () => T): T {
    try {
      return runInNewContext('work()', { work }, { timeout: LIMITS.regexMs }) as T;
    } catch (thrown) {
      if (thrown instanceof Failure) throw thrown;
      throw this.refusal(`it ran past the limit of ${LIMITS.regexMs / 1000} s; avoid nested repeats such as (a+)+`);
    }
  }

  test(text: string): boolean {
    return this.limited(() => !this.matches(text).next().done);
  }

  /** The first group of the first match, or that match if there is no group. */
  capture(text: string): string | undefined {
    const first = this.limited(() => this.matches(text).next().value as Match | undefined);
    return first && (first.groups[1] ?? first.groups[0]);
  }

  *matches(text: string): Generator<Match> {
    this.refuseOddCase(text);
    for (let from = 0; from <= text.length;) {
      this.regex.lastIndex = from;
      const match = this.regex.exec(text);
      if (!match) return;
      const end = match.index + match[0].length;
      const start = match.indices?.[1]?.[0] ?? match.index;
      // V8 also tries between the halves of a surrogate pair.
      const splitsPair = (text.codePointAt(match.index - 1) ?? 0) > 0xffff;
      if (!splitsPair) yield { start, end, groups: this.keeps ? [text.slice(start, end)] : match };
      from = end > start ? end : end + ((text.codePointAt(end) ?? 0) > 0xffff ? 2 : 1);
    }
  }

  private refuseOddCase(text: string): void {
    const { caseless } = this.analysis;
    if (caseless === undefined) return;
    for (const letter of text.match(ODD_CASE) ?? []) {
      const folded = letter.toLowerCase().toUpperCase().toLowerCase();
      const inSet = /\[:|\\p/i.test(this.source) || /[^\0-\x7f]|\\u/.test(this.source);
      if (folded.length === 1 || inSet || caseless.toLowerCase().includes(folded)) {
        throw this.refusal(`the text holds ${letter}, whose case Ruby folds differently; drop the i option`);
      }
    }
  }
}
