import type { Flag } from './command-spec.js';

const BOOLEAN = /^(?:(true|t)|false|f)$/i;
const isSwitch = (word: string): boolean => /^--?[a-z]/i.test(word) || word === '--';

export const isRepeated = ({ takes }: Flag): boolean => takes === 'pairs' || takes === 'list';

/** Splits `-mr` and `-p0.1`, and parts a flag from its `=value`. */
function splitFlag(word: string): { names: string[]; inline?: string } {
  const [, flag = word, inline] = /^([^=]+)=([^]*)$/.exec(word) ?? /^(-[a-z])([\d.]+)$/i.exec(word) ?? [];
  return {
    names: flag.startsWith('--')
      ? [flag.replaceAll('_', '-')]
      : flag
          .slice(1)
          .split('')
          .map((letter) => `-${letter}`),
    inline,
  };
}

/** Rewrites every spelling of a flag that the Ruby CLI's parser, Thor, accepts as `--name=value`, once per value. */
export function fromThor(words: string[], flags: Flag[]): string[] {
  const rest = [...words];
  const rewritten: string[] = [];
  for (let word = rest.shift(); word !== undefined; word = rest.shift()) {
    if (word === '--') return [...rewritten, word, ...rest];
    if (!isSwitch(word)) {
      rewritten.push(word);
      continue;
    }
    const { names, inline } = splitFlag(word);
    for (const written of names) {
      const negated = /^--(?:no|skip)-(.+)/.exec(written)?.[1];
      const flag = flags.find(
        ({ name, short, takes }) =>
          written === `--${name}` || written === `-${String(short)}` || (negated === name && !takes),
      );
      const values = inline === undefined ? [] : [inline];
      const takeWhile = (test: (next: string) => boolean, most: number): void => {
        while (values.length < most && rest[0] !== undefined && !isSwitch(rest[0]) && test(rest[0]))
          values.push(...rest.splice(0, 1));
      };
      if (!flag) rewritten.push(written);
      else if (!flag.takes) {
        takeWhile((next) => BOOLEAN.test(next) || next === 'auto', negated ? 0 : 1);
        const [value = String(!negated)] = values;
        rewritten.push(`--${flag.name}=${BOOLEAN.test(value) ? String(/^t/i.test(value)) : value}`);
      } else {
        takeWhile((next) => flag.takes !== 'pairs' || next.includes(':'), isRepeated(flag) ? Infinity : 1);
        if (values.length === 0 && (!isRepeated(flag) || flag.needsValue))
          throw new Error(`${written} needs a value: ${flag.help}`);
        rewritten.push(...values.map((value) => `--${flag.name}=${value}`));
      }
    }
  }
  return rewritten;
}
