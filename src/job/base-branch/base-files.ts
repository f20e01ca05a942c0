// The base branch's version of the files in the workspace.
import { posix, relative, resolve } from 'node:path';
import { withTimeLimit } from '../../support/cancellation.js';
import { messageOf } from '../../support/problem.js';
import { realPath, type Workspace } from '../../support/workspace.js';
import type { BaseBranch, FileChange } from './base-branch.js';

const MOST_LINKS = 8;
/** What git stores for a link. No script or expected file is a single such line. */
const LINK_TARGET = /^[^\n[{:]{1,1000}\.(?:json|ya?ml)$/;

export class BaseFiles {
  readonly changes: Promise<FileChange[]>;
  /** The first reason why something could not be read. */
  unreadable: string | undefined;
  /** Every changed file is among `changes`. */
  private isListWhole = false;

  /** It lists the changes at once, so that they are there when a script ends. */
  constructor(
    private readonly base: BaseBranch,
    private readonly workspace: Workspace,
    private readonly signal: AbortSignal,
  ) {
    this.changes = this.attempt(() => this.listChanges()).then((changes) => changes ?? []);
  }

  private async listChanges(): Promise<FileChange[]> {
    const { patienceMs, mostChanges = Infinity } = this.base;
    const changes = await withTimeLimit(patienceMs, this.signal, () => this.base.changes());
    this.isListWhole = changes.length < mostChanges;
    if (!this.isListWhole) this.unreadable ??= `only the first ${mostChanges} changed files are listed`;
    return changes;
  }

  /** Nothing, if the work fails, and `unreadable` then says why. */
  async attempt<T>(work: () => Promise<T>, file?: string): Promise<T | undefined> {
    try {
      return await work();
    } catch (thrown) {
      this.unreadable ??= [file, messageOf(thrown)].filter(Boolean).join(': ');
      return undefined;
    }
  }

  /** A file's name, and that of its target if it is a link or lies in a linked folder. */
  namesOf(file: string): string[] {
    const { root } = this.workspace;
    return [...new Set([file, relative(realPath(root), realPath(resolve(root, file)))])];
  }

  async mayDiffer(file: string): Promise<boolean> {
    const names = this.namesOf(file);
    const changes = await this.changes;
    return !this.isListWhole || changes.some(({ path }) => path !== undefined && names.includes(path));
  }

  /** The name that the base has for a file, which may have been renamed since. */
  async nameOnBase(file: string): Promise<string> {
    return (await this.changes).find(({ path }) => path === file)?.basePath ?? file;
  }

  private async readThroughLinks(
    file: string,
    linksLeft = MOST_LINKS,
  ): Promise<{ file: string; bytes: Buffer } | undefined> {
    const bytes = await withTimeLimit(this.base.patienceMs, this.signal, () => this.base.read(file));
    const [target] = LINK_TARGET.exec(bytes?.toString('utf8', 0, 2000) ?? '') ?? [];
    if (target === undefined || linksLeft === 0) return bytes && { file, bytes };
    return this.readThroughLinks(posix.join(posix.dirname(file), target), linksLeft - 1);
  }

  /** With the name of the file that holds the bytes. Nothing, if the base has none. */
  async read(file: string): Promise<{ file: string; bytes: Buffer } | undefined> {
    for (const name of this.namesOf(file)) {
      const found = await this.readThroughLinks(name);
      if (found) return found;
    }
    return undefined;
  }
}
