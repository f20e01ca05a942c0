import { lstatSync, mkdirSync, readlinkSync, realpathSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { basename, dirname, isAbsolute, join, relative, resolve, sep } from 'node:path';
import { Failure } from './problem.js';

export function isWithin(folder: string, path: string): boolean {
  const way = relative(folder, path);
  return way !== '..' && !way.startsWith(`..${sep}`) && !isAbsolute(way);
}

/** Where a path leads, even when it, or a link's target, does not exist yet. */
export function realPath(path: string, links = 0): string {
  try {
    return realpathSync.native(path);
  } catch {
    if (links > 40) throw new Failure(`too many symbolic links in ${path}`);
    if (dirname(path) === path) return path;
    const folder = realPath(dirname(path), links);
    const real = join(folder, basename(path));
    const isLink = lstatSync(real, { throwIfNoEntry: false })?.isSymbolicLink();
    return isLink ? realPath(resolve(folder, readlinkSync(real)), links + 1) : real;
  }
}

/** The folders that scripts may read and write. */
export class Workspace {
  private readonly allowed: string[];

  /** `named` are outside folders that the user asked for. */
  constructor(
    readonly root: string,
    named: readonly string[] = [],
    /** As in the Ruby CLI, which reads and writes anywhere. */
    private readonly isOpen = false,
  ) {
    this.allowed = [root, ...named].map((folder) => realPath(resolve(folder)));
  }

  /** How reports name a path. */
  name(path: string): string {
    return relative(this.root, path).split(sep).join('/');
  }

  /** Gives back `path`, unless it leads out of the workspace or into Git's own files, which hold a token. */
  confine(path: string): string {
    if (this.isOpen) return path;
    const real = realPath(path);
    const inside = (folder: string): boolean =>
      isWithin(folder, real) && !relative(folder, real).toLowerCase().split(sep).includes('.git');
    if (this.allowed.some(inside)) return path;
    throw new Failure(`${this.name(path)} leads outside the workspace`, {
      hint: 'Keep the files that a script uses, and the targets of links, in the repository and out of .git, or name their folder in allow-paths.',
    });
  }
}

/** A reader sees the old content or the new, never a part. A link stays a link. */
export function writeAtomically(path: string, content: string | Uint8Array): void {
  const target = realPath(path);
  const draft = `${target}.${process.pid}-${Math.random().toString(36).slice(2)}.tmp`;
  mkdirSync(dirname(target), { recursive: true });
  try {
    writeFileSync(draft, content, { flag: 'wx', mode: lstatSync(target, { throwIfNoEntry: false })?.mode });
    renameSync(draft, target);
  } finally {
    rmSync(draft, { force: true });
  }
}
