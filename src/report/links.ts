// Where a report points its reader.

export const ACCEPT_COMMENT = '/inferno accept';
export const ACCEPT_LABEL = 'inferno-accept';

export interface Links {
  artifact?: { name: string; url: string };
  /** Opens report.html. */
  pageUrl?: string;
  runUrl?: string;
  /** How the reader starts the CLI, where that is not by its name. */
  cli?: string;
  /** The URL of the manual's folder, for this release. */
  manual?: string;
  /** Shell lines that accept the new results. */
  accept: string[];
  /** The run that `mode: accept` could take them from, and what can start that. */
  acceptRun?: { id: string; byLabel: boolean; byComment: boolean };
  /** The GitHub job that reports, and its matrix values. */
  job?: { name: string; matrix?: string };
}
