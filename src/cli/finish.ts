import { join } from 'node:path';
import type { ReportFolder } from '../report/folder/report-folder.js';
import { consoleSummary } from '../report/plain-text.js';
import { summarize } from '../report/summary/summary.js';
import { shellWord } from '../support/encodings.js';
import type { Options } from '../support/options.js';
import type { Report } from '../verdict/report.js';
import { FAILED, print } from './output.js';

export const reportDirOf = (options: Options): string => options.word('report-dir') ?? 'inferno-report';

export const exitCodeOf = ({ conclusion }: Report): number => (conclusion === 'success' ? 0 : FAILED);

/** `name` is the folder as the user wrote it. */
export function finishReport(report: Report, folder: ReportFolder, name: string): number {
  const accept = `inferno-regression accept ${shellWord(name)}`;
  folder.finish(report, { accept: [accept] });
  print(consoleSummary(report));
  print(`Report: ${join(name, 'report.html')}`);
  if (folder.wholeRunPage) print(`The last whole run's report: ${join(name, folder.wholeRunPage)}`);
  const { accepting } = summarize(report);
  if (accepting) print([`${accepting.intro}: ${accept}`, accepting.price].filter(Boolean).join('\n'));
  return exitCodeOf(report);
}
