import { closeSync, mkdtempSync, openSync, readSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import type { Write } from './writes.js';

/** Keeps the text of each write in a temporary file, so that writes can go in any order and take little memory. */
export class Spool {
  private readonly descriptor: number;
  private readonly places = new Map<Write, { offset: number; size: number }>();
  private end = 0;

  constructor() {
    const folder = mkdtempSync(join(process.env.RUNNER_TEMP ?? tmpdir(), 'inferno-load-'));
    this.descriptor = openSync(join(folder, 'spool'), 'w+');
    // The open file stays readable, and nothing is left behind however the process ends.
    rmSync(folder, { recursive: true });
  }

  add(write: Write, text: string): void {
    const bytes = Buffer.from(text);
    writeFileSync(this.descriptor, bytes);
    this.places.set(write, { offset: this.end, size: bytes.length });
    this.end += bytes.length;
  }

  sizeOf(write: Write): number {
    return this.places.get(write)?.size ?? 0;
  }

  textOf(write: Write): string {
    const bytes = Buffer.allocUnsafe(this.sizeOf(write));
    readSync(this.descriptor, bytes, 0, bytes.length, this.places.get(write)?.offset ?? 0);
    return bytes.toString();
  }

  close(): void {
    closeSync(this.descriptor);
  }
}
