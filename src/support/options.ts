import { Failure } from './problem.js';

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

  /** The first choice is the default. */
  choice<const T extends string>(name: string, choices: readonly [T, ...T[]]): T {
    const value = this.word(name)?.toLowerCase() ?? choices[0];
    const choice = choices.find((candidate) => candidate === value);
    if (!choice) throw this.wrong(name, `one of ${choices.join(', ')}`);
    return choice;
  }

  flag(name: string, fallback: boolean): boolean {
    return this.choice(name, fallback ? ['true', 'false'] : ['false', 'true']) === 'true';
  }

  count(name: string, least: number): number | undefined {
    const value = this.word(name);
    if (value === undefined) return undefined;
    if (!/^\d+$/.test(value) || Number(value) < least) throw this.wrong(name, `a whole number from ${least}`);
    return Number(value);
  }

  /** Written in seconds. */
  ms(name: string): number | undefined {
    const value = this.word(name);
    if (value === undefined) return undefined;
    if (!/^(\d+\.?\d*|\.\d+)$/.test(value)) throw this.wrong(name, 'a number of seconds');
    return Number(value) * 1000;
  }
}
