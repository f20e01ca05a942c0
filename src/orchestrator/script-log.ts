import { redactProblem } from '../support/secrets/redact.js';
import type { Secrets } from '../support/secrets/secrets.js';
import { formatProblem, type Problem } from '../support/problem.js';
import { Tail } from '../support/tail.js';

/** One script's log. Nothing leaves it unredacted. */
export class ScriptLog {
  /** Of pages that showed no secret. */
  readonly screenshots: Buffer[] = [];
  private readonly all = new Tail();
  private buffered: Tail | undefined;

  constructor(
    /** The script, as reports name it. */
    readonly path: string,
    private readonly print: (text: string) => void,
    readonly secrets: Secrets,
  ) {}

  write(line: string): void {
    this.all.push(line);
    if (this.buffered) this.buffered.push(line);
    else this.print(this.secrets.redact(line, true));
  }

  problem(problem: Problem): void {
    this.write(formatProblem(redactProblem(problem, this.secrets), this.path));
  }

  /** Keeps lines back: a command may print a token that Inferno has yet to tell us about. */
  hold(): void {
    this.buffered ??= new Tail();
  }

  get isHolding(): boolean {
    return this.buffered !== undefined;
  }

  release(): void {
    const text = this.buffered?.toString();
    this.buffered = undefined;
    if (text) this.print(this.secrets.redact(text, true));
  }

  toString(): string {
    return this.secrets.redact(this.all.toString(), true);
  }
}
