const MIB = 1024 * 1024;

/** Past these, input is refused. `docs/security.md` states them. */
export const LIMITS = {
  scriptBytes: MIB,
  scriptNesting: 64,
  /** Words, marks and spaces, each of which costs the parser memory. */
  scriptTokens: 100_000,
  /** Values, and characters, in a script once its aliases are expanded. */
  scriptValues: 200_000,
  scriptCharacters: 16 * MIB,
  /** An expected file, a preset, an `@file` input, a report, or one reply from Inferno. */
  dataBytes: 128 * MIB,
  /** A file that `load` sends. */
  loadBytes: 256 * MIB,
  /** The reply to a request of a script. */
  replyBytes: 64 * MIB,
  /** All the headers of one reply, as in Chrome. */
  headerBytes: 256 * 1024,
  jsonNesting: 200,
  /** For one regex, over all the text of a session. */
  regexMs: 4000,
  /** The tail that is kept of one log. */
  logCharacters: 4 * MIB,
} as const;

export const mebibytes = (bytes: number): string => `${bytes / MIB} MiB`;
