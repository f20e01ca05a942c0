/** Thrown for a regex that Ruby rejects, or whose Ruby meaning JavaScript cannot give. */
export class Unsupported extends Error {}

/** Ruby keeps these to ASCII, while `\b` and POSIX brackets know Unicode. */
const SHORTHANDS: Record<string, string> = { d: '0-9', w: 'a-zA-Z0-9_', s: '\\x09-\\x0D\\x20', h: '0-9a-fA-F' };
const WORD = '\\p{Alphabetic}\\p{M}\\p{Nd}\\p{Pc}';
const EDGE = `[${WORD}\\u00B2\\u00B3\\u00B9\\u00BC-\\u00BE]`;
const BOUNDARIES: Record<string, string> = {
  b: `(?:(?<=${EDGE})(?!${EDGE})|(?<!${EDGE})(?=${EDGE}))`,
  B: `(?:(?<=${EDGE})(?=${EDGE})|(?<!${EDGE})(?!${EDGE}))`,
};
const NAMED_SETS: Record<string, string> = { punct: '\\p{P}$+<=>\\^`|~', word: WORD };

const ESCAPE = /\\(?:[pP]\{[^}]*\}|[kg](?:<[^>]*>|'[^']*')|u\{[^}]*\}|u[\da-fA-F]{4}|x[\da-fA-F]{1,2}|\d+|[^])/uy;
const POSIX = /\[:(\^?)([a-z]+):\]/y;
const FLAGS = /\(\?([a-z]*)(?:-([a-z]*))?([:)])/y;
const COMMENT = /\(\?#(?:\\[^]|[^)\\])*\)/y;
const INTERVAL = /\{(\d*)(,?)(\d*)\}(\??)/y;

function rewriteEscape(escape: string, inClass: boolean): string {
  const letter = escape.charAt(1);
  const shorthand = SHORTHANDS[letter.toLowerCase()];
  if (shorthand) return `[${/[A-Z]/.test(letter) ? '^' : ''}${shorthand}]`;
  if (escape.startsWith('\\u{')) {
    const codes = escape.slice(3, -1).trim().split(/\s+/);
    return codes.map((code) => `\\x{${code}}`).join('');
  }
  if (/^\\(?:x[89a-fA-F].|[xupPcCM]$|[1-9]\d|0\d{3})/.test(escape) || (inClass && /^\\(?:[1-9]|[kg].)/.test(escape))) {
    throw new Unsupported(`the escape ${escape} is not supported`);
  }
  if (/^\\p\{\^?(?:x?posix)?(?:punct|word)\}/i.test(escape))
    throw new Unsupported(`write a POSIX bracket for ${escape}`);
  if (!inClass && BOUNDARIES[letter]) return BOUNDARIES[letter];
  const meaningful = inClass ? /[^a-zA-Z]|[abefnrtvxupP]/ : /[^a-zA-Z]|[aefnrtvxupPAzZGKRXkg]/;
  // Any other letter stands for itself in Ruby, though Oniguruma gives some of them a meaning.
  return meaningful.test(letter) ? escape : `\\x{${letter.charCodeAt(0).toString(16)}}`;
}

/** Rewrites a Ruby (Onigmo) pattern as an Oniguruma pattern with the same meaning and no `m` or `x` option. */
export function toOniguruma(source: string, flags: string): string {
  let output = '';
  let at = 0;
  // In Ruby `a(?i)b|c` means `a(?i:b|c)`: `owed` closes the groups that make this explicit.
  let group = { extended: flags.includes('x'), dotAll: flags.includes('m'), owed: '' };
  const outer: (typeof group)[] = [];
  const take = (pattern: RegExp): RegExpExecArray | null => {
    pattern.lastIndex = at;
    const match = pattern.exec(source);
    if (match) at = pattern.lastIndex;
    return match;
  };
  const refuseRange = (set: string): void => {
    if (/^-[^\]]/.test(source.slice(at, at + 2))) throw new Unsupported(`${set} cannot start a range; write \\-`);
  };

  const readClass = (isOutermost: boolean): string => {
    const negated = take(/\^/y) ? '^' : '';
    const operands: string[] = [];
    let members = take(/\]/y) ? '\\]' : '';
    while (!take(/\]/y)) {
      if (at >= source.length) throw new Unsupported('a [ is never closed');
      const [escape] = take(ESCAPE) ?? [];
      const [posix, not = '', name = ''] = escape ? [] : (take(POSIX) ?? []);
      if (posix ?? /^\\[dwshp]/i.test(escape ?? '')) refuseRange(posix ?? escape ?? '');
      if (escape) members += rewriteEscape(escape, true);
      else if (posix) members += NAMED_SETS[name] ? `[${not}${NAMED_SETS[name]}]` : posix;
      else if (take(/\[/y)) members += readClass(false);
      else if (isOutermost && take(/&&/y)) {
        operands.push(members);
        members = '';
      } else members += source.charAt(at++);
    }
    if (operands.length === 0) return `[${negated}${members}]`;
    // JavaScript's own intersection needs the v flag.
    const inAll = [...operands, members].map((operand) => `(?=[${operand.replace(/^\^/, '\\^')}])`).join('');
    return `(?:${negated ? `(?!${inAll})` : inAll}\\p{Any})`;
  };
  const flagGroup = ([whole, on = '', off = '', end]: RegExpExecArray): string => {
    if (/[^imx]/.test(on + off) || whole === '(?)') throw new Unsupported(`the option in ${whole} is not supported`);
    const isOn = (flag: string, was: boolean): boolean => !off.includes(flag) && (on.includes(flag) || was);
    if (end === ')' && outer.length > 0 && whole.includes('x') && source.includes('#'))
      throw new Unsupported(`Ruby lets ${whole} in a group change the meaning of a # outside it`);
    if (end === ':') outer.push(group);
    group = {
      extended: isOn('x', group.extended),
      dotAll: isOn('m', group.dotAll),
      owed: end === ':' ? '' : `${group.owed})`,
    };
    return off.includes('i') ? '(?-i:' : on.includes('i') ? '(?i:' : '(?:';
  };
  const interval = ([whole, min, comma, max, lazy]: RegExpExecArray): string => {
    if (!min && !max) return `\\${whole}`;
    if (min && max && Number(min) > Number(max)) throw new Unsupported(`${whole} counts backwards`);
    return !comma && lazy ? `{${min ?? ''}}{0,1}${take(/\?/y) ? '?' : ''}` : whole;
  };
  const outsideClass = (): string => {
    if (take(COMMENT) ?? (group.extended && take(/[ \t\n\r\f]+|#[^\n]*/y))) return '(?#)';
    let match = take(FLAGS);
    if (match) return flagGroup(match);
    if ((match = take(INTERVAL))) return interval(match);
    const char = source.charAt(at++);
    if (char === '[') return readClass(true);
    // The library would write [^], which Node 20 repeats wrongly.
    if (char === '.' && group.dotAll) return '\\p{Any}';
    if (char === '(') {
      outer.push(group);
      group = { ...group, owed: '' };
    } else if (char === ')') {
      const { owed } = group;
      const parent = outer.pop();
      if (!parent) throw new Unsupported('a ) closes no group');
      group = parent;
      return `${owed})`;
    }
    return char;
  };

  while (at < source.length) {
    const escape = take(ESCAPE)?.[0];
    output += escape ? rewriteEscape(escape, false) : outsideClass();
  }
  return output + group.owed;
}
