import type { StoredReport } from '../../report/folder/stored-report.js';
import type { Script } from '../../script/script.js';
import type { ScriptReport, SessionReport } from '../../verdict/report.js';

/** A script's results, and the report that holds its files. */
export interface Candidate {
  readonly report: ScriptReport;
  readonly stored: StoredReport;
}

/** A new expected file, for a session of a script in the checkout. */
export interface Proposal {
  readonly path: string;
  readonly text: string;
  /** What it would replace. */
  readonly present: string | undefined;
  readonly script: Script;
  readonly report: ScriptReport;
  readonly session: SessionReport;
}

export const isChange = ({ text, present }: Proposal): boolean => text !== present;
