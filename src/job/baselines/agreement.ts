// Jobs that share an expected file, as those of a matrix may, must agree on what it should hold.
import { compare } from '../../comparer/compare.js';
import { parseResults } from '../../inferno/results-file.js';
import { groupBy } from '../../support/lists.js';
import { error, type Problem } from '../../support/problem.js';
import type { ScriptReport } from '../../verdict/report.js';
import { isChange, type Proposal } from './proposal.js';

/** A file holds only what is compared. */
const ALL_FIELDS = { messages: true, resultMessage: true, requests: true, io: true, findings: true };

const nameOf = ({ job, path }: ScriptReport): string => job ?? path;
const listed = (reports: readonly ScriptReport[]): string => [...new Set(reports.map(nameOf))].join(', ');

function agree(first: Proposal, other: Proposal): boolean {
  const resultsOf = ({ text, path }: Proposal) => parseResults(Buffer.from(text), path).results;
  return (
    first.text === other.text ||
    compare(resultsOf(first), resultsOf(other), { fields: ALL_FIELDS, rules: first.script.rules }).matched
  );
}

/** `reports` are all the scripts' reports, those that passed too. */
export function disagreements(proposals: readonly Proposal[], reports: readonly ScriptReport[]): Problem[] {
  const hint = 'Remove the difference, or give each its own file under alternate_expected_files.';
  return [...groupBy(proposals, ({ path }) => path)].flatMap(([path, [first, ...others]]) => {
    if (!first) return [];
    const dissenting = others.filter((other) => !agree(first, other)).map(({ report }) => report);
    if (dissenting.length > 0)
      return error(`refused: ${nameOf(first.report)} and ${listed(dissenting)} have other results for ${path}`, {
        hint,
      });

    const isOtherJob = (report: ScriptReport): boolean =>
      report !== first.report && (report.job !== first.report.job || report.path === first.report.path);
    const content = reports.filter(
      (report) =>
        isOtherJob(report) && report.sessions.some(({ expectedFile, matched }) => matched && expectedFile === path),
    );
    return content.length > 0 && isChange(first)
      ? error(
          `refused: ${path} matched in ${listed(content)}, but differs in ${listed([first, ...others].map(({ report }) => report))}`,
          { hint },
        )
      : [];
  });
}
