import { LIMITS } from './limits.js';

/** A log that drops its oldest lines when it outgrows the limit. */
export class Tail {
  private lines: string[] = [];
  private size = 0;
  private dropped = 0;

  push(line: string): void {
    this.lines.push(line);
    this.size += line.length + 1;
    if (this.size <= 2 * LIMITS.logCharacters) return;
    let first = 0;
    while (this.size > LIMITS.logCharacters) this.size -= (this.lines[first++]?.length ?? 0) + 1;
    this.lines = this.lines.slice(first);
    this.dropped += first;
  }

  last(count: number): string {
    return this.lines.slice(-count).join('\n');
  }

  toString(): string {
    return (this.dropped ? `(${this.dropped} earlier lines left out)\n` : '') + this.lines.join('\n');
  }
}
