// The branch that a change is to be merged into. The action reads it from GitHub's API, and the CLI from git.

/** Paths are as reports name them. A new file has no `basePath`, and a deleted one no `path`. */
export interface FileChange {
  readonly path?: string;
  readonly basePath?: string;
}

export interface BaseBranch {
  /** As people know it, such as `main`. */
  readonly name: string;
  /** How long one call may take. */
  readonly patienceMs: number;
  /** `changes` lists no more than this. */
  readonly mostChanges?: number;
  /** The files that differ from the base's. */
  changes(): Promise<FileChange[]>;
  /** Nothing, if the base has no such file. For a link it gives the target's name, as git stores it. */
  read(basePath: string): Promise<Buffer | undefined>;
}
