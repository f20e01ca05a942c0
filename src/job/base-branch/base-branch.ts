// The branch that a change is to be merged into. The action reads it from GitHub's API, and the CLI from git.

/** Paths are as reports name them. A new file has no `basePath`, and a deleted one no `path`. */
export interface FileChange {
  readonly path?: string;
  readonly basePath?: string;
}

export interface BaseBranch {
  /** As people know it, such as `main`. */
  readonly name: string;
  /** The files that differ from the base's. */
  changes(): Promise<FileChange[]>;
  /** Nothing, if the base has no such file. */
  read(basePath: string): Promise<Buffer | undefined>;
}
