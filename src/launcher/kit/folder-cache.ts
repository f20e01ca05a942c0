import { hashOf } from '../../support/hash.js';
import { messageOf, type Problem, warning } from '../../support/problem.js';
import type { RunnerTools } from './runner-tools.js';

/** Makes folders ours again, once what used them has stopped. */
type Tidy = () => Promise<unknown>;

/** Keeps folders in the host's cache. No fault of it is more than a warning. */
export class FolderCache {
  readonly warnings: Problem[] = [];
  private readonly restored: { paths: string[]; found?: string; key: () => string; tidy?: Tidy }[] = [];

  constructor(private readonly cache: RunnerTools['cache']) {}

  private async attempt<T>(verb: string, work: Promise<T> | undefined): Promise<T | undefined> {
    try {
      return await work;
    } catch (thrown) {
      this.warnings.push(
        warning(`could not ${verb} the cache: ${messageOf(thrown)}`, { hint: 'That costs time, and nothing else.' }),
      );
      return undefined;
    }
  }

  /** Restores the newest copy. `contents` later tells whether there is something new to save, or nothing at all. */
  async restore(name: string, paths: string[], contents: () => string, tidy?: Tidy): Promise<void> {
    const prefix = `inferno-regression-${name}-`;
    const found = await this.attempt('restore', this.cache?.restore(paths, prefix));
    this.restored.push({ paths, found, tidy, key: () => contents() && prefix + hashOf(contents()) });
  }

  async tidy(): Promise<void> {
    for (const { tidy } of this.restored) await tidy?.();
  }

  async save(): Promise<void> {
    for (const { paths, found, key } of this.restored) {
      if (key() && key() !== found) await this.attempt('save', this.cache?.save(paths, key()));
    }
  }
}
