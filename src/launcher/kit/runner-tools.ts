/** What the place that we run in offers a kit, besides the machine itself. */
export interface RunnerTools {
  /** Folders that may hold a `ruby`, after those on the PATH. */
  rubyFolders?: () => Promise<string[]>;
  /** Keeps folders between runs on machines that do not last. */
  cache?: {
    /** Gives the key that was found. */
    restore: (paths: string[], prefix: string) => Promise<string | undefined>;
    save: (paths: string[], key: string) => Promise<unknown>;
  };
}
