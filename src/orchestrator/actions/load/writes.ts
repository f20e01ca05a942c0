// What there is to load. These records are kept for every resource, so they hold no resource's text.

export interface Resource {
  readonly type: string;
  /** The one that it has in the files. */
  readonly id?: string;
  /** Of its Bundle entry. */
  readonly fullUrl?: string;
  /** Each as `system|value`. */
  readonly identifiers: readonly string[];
  readonly method: string;
  /** The search of a conditional create or update. */
  readonly condition?: string;
  /** What its references say. */
  readonly targets: readonly string[];
}

/** A loose resource, or a transaction or batch that is posted as it is. */
export interface Write {
  readonly file: string;
  /** In NDJSON. */
  readonly line?: number;
  /** Of an unpacked Bundle, from 1. */
  readonly entry?: number;
  /** Set for a Bundle that is posted. It has one resource for each entry. */
  readonly posts?: 'transaction' | 'batch';
  readonly resources: readonly Resource[];
}

export interface LoadOptions {
  readonly unpack: boolean;
  readonly serverIds: boolean;
  readonly skipsRefused: boolean;
  /** The statuses in `expect_status`. */
  readonly allowed: readonly number[];
}

export const placeInFiles = ({ file, line, entry }: Write): string =>
  `${file}${line ? `:${line}` : ''}${entry ? `, entry ${entry}` : ''}`;

export const documentOf = ({ file, line }: Write): string => `${file}:${line ?? ''}`;
