import type { Secrets } from '../support/secrets.js';
import { Tail } from '../support/tail.js';

/** One script's log. Nothing leaves it unredacted. */
export class ScriptLog {
  private readonly all = new Tail();
  private held: Tail | undefined;

  constructor(
    private readonly print: (text: string) => void,
    readonly secrets: Secrets,
  ) {}

  write(line: string): void {
    this.all.push(line);
    if (this.held) this.held.push(line);
    else this.print(this.secrets.redact(line, true));
  }

  /** Keeps lines back: a command may print a token that Inferno has yet to tell us about. */
  hold(): void {
    this.held ??= new Tail();
  }

  get isHolding(): boolean {
    return this.held !== undefined;
  }

  release(): void {
    const text = this.held?.toString();
    this.held = undefined;
    if (text) this.print(this.secrets.redact(text, true));
  }

  toString(): string {
    return this.secrets.redact(this.all.toString(), true);
  }
}
