import { OPTION_ROWS, OPTIONS, type NameWith } from './option-table.js';
import { Failure } from './problem.js';

const defaultOf = (name: string): string | undefined => OPTION_ROWS.find(([known]) => known === name)?.[1].default;

/** Reads named text values: an action's inputs, or a command's flags. A blank one counts as not given. */
export class Options {
  static readonly environment = new Options((name) => process.env[name]);

  constructor(private readonly raw: (name: string) => string | readonly string[] | undefined) {}

  /** Each value of a flag that may be repeated. */
  texts(name: string): string[] {
    return [this.raw(name) ?? []].flat().filter((value) => value.trim());
  }

  text(name: string): string | undefined {
    return this.texts(name).join('\n') || undefined;
  }

  word(name: string): string | undefined {
    return this.text(name)?.trim();
  }

  lines(name: string): string[] {
    const lines = (this.text(name) ?? '').split('\n').map((line) => line.trim());
    return lines.filter((line) => line && !line.startsWith('#'));
  }

  wrong(name: string, wanted: string): Failure {
    return new Failure(`${name} must be ${wanted}, not "${this.word(name) ?? ''}"`);
  }

  /** The value, or else the default in the table of options. */
  value(name: NameWith<'default'>): string {
    return this.word(name) ?? OPTIONS[name].default;
  }

  /** For a flag that is not in the table. The first choice is the default. */
  oneOf<const T extends string>(name: string, choices: readonly T[], fallback: string = choices[0] ?? ''): T {
    const value = this.word(name)?.toLowerCase() ?? fallback;
    const choice = choices.find((candidate) => candidate === value);
    if (!choice) throw this.wrong(name, `one of ${choices.join(', ')}`);
    return choice;
  }

  choice<Name extends NameWith<'choices'>>(name: Name): (typeof OPTIONS)[Name]['choices'][number] {
    return this.oneOf<(typeof OPTIONS)[Name]['choices'][number]>(name, OPTIONS[name].choices, OPTIONS[name].default);
  }

  /** `fallback` is for a flag that is not in the table, or whose default differs in the Ruby CLI's commands. */
  flag(name: string, fallback = defaultOf(name) === 'true'): boolean {
    return this.oneOf(name, fallback ? ['true', 'false'] : ['false', 'true']) === 'true';
  }

  count(name: NameWith<'default'>, least: number): number;
  count(name: string, least: number): number | undefined;
  count(name: string, least: number): number | undefined {
    const value = this.word(name) ?? defaultOf(name);
    if (value === undefined) return undefined;
    if (!/^\d+$/.test(value) || Number(value) < least) throw this.wrong(name, `a whole number from ${least}`);
    return Number(value);
  }

  /** Written in seconds. */
  ms(name: NameWith<'default'>): number;
  ms(name: string): number | undefined;
  ms(name: string): number | undefined {
    const value = this.word(name) ?? defaultOf(name);
    if (value === undefined) return undefined;
    if (!/^(\d+\.?\d*|\.\d+)$/.test(value)) throw this.wrong(name, 'a number of seconds');
    return Number(value) * 1000;
  }
}
