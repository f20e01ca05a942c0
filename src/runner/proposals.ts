// Which files a report may replace. A report may come from a fork, so nothing in it is taken on trust.
import { byRunnable } from '../comparer/compare.js';
import { resultsText, userKeys } from '../comparer/propose.js';
import { parseResults } from '../inferno/results-file.js';
import { runnableIdOf } from '../inferno/types.js';
import type { Script } from '../script/script.js';
import { collecting, Failure, toProblem, type Problem } from '../support/problem.js';
import { hasNewResults, refusalOf } from '../verdict/acceptance.js';
import type { ScriptReport, SessionReport } from '../verdict/report.js';
import type { StoredReport } from './stored-report.js';

/** Where the scripts and expected files stand: a folder, or a branch on GitHub. Paths are as reports spell them. */
export interface Checkout {
  /** It throws if there is no such script. */
  readScript(path: string): Promise<{ script: Script; expectedFiles: string[] }>;
  /** It throws for a file that may not be replaced, and gives `undefined` if there is none yet. */
  readExpected(path: string): Promise<Buffer | undefined>;
}

/** A new expected file, for a session of a script in the checkout. */
export interface Proposal {
  readonly path: string;
  readonly text: string;
  /** What it would replace. */
  readonly present: string | undefined;
  readonly script: Script;
  readonly session: SessionReport;
}

/** A script's results, and the report that holds its files. */
export interface Candidate {
  readonly report: ScriptReport;
  readonly stored: StoredReport;
}

/** A user may have added keys to the file since the run. */
function keepingUserKeys(proposed: Buffer, present: Buffer | undefined, name: string): string {
  const { results, layout } = parseResults(proposed, name);
  // A file that does not parse has nothing to keep.
  const before = byRunnable((present && collecting([], () => parseResults(present, name).results)) ?? []);
  const kept = results.map((result) => ({ ...result, ...userKeys(before.get(runnableIdOf(result))) }));
  return resultsText(kept, layout);
}

async function proposalsOf({ report, stored }: Candidate, checkout: Checkout): Promise<Proposal[]> {
  const refusal = refusalOf(report);
  if (refusal) throw new Failure(refusal.message, { hint: refusal.hint });
  const { script, expectedFiles } = await checkout.readScript(report.path);

  const proposals: Proposal[] = [];
  for (const session of report.sessions) {
    const { expectedFile: path, proposedFile } = session;
    if (proposedFile === undefined) continue;
    const present = await checkout.readExpected(path);
    if (!expectedFiles.includes(path) || !path.endsWith('.json'))
      throw new Failure(`refused: ${path} is not a .json expected file of this script`);
    const text = keepingUserKeys(stored.read(proposedFile), present, proposedFile);
    proposals.push({ path, text, present: present?.toString(), script, session });
  }
  return proposals;
}

/** One proposal for each file. A script is accepted whole or not at all. */
export async function gatherProposals(
  candidates: readonly Candidate[],
  checkout: Checkout,
): Promise<{ proposals: Proposal[]; refused: Problem[] }> {
  const byPath = new Map<string, Proposal>();
  const refused: Problem[] = [];
  for (const candidate of candidates.filter(({ report }) => hasNewResults(report))) {
    try {
      const own = await proposalsOf(candidate, checkout);
      const clash = own.find(({ path, text }) => (byPath.get(path)?.text ?? text) !== text);
      if (clash) throw new Failure(`refused: the report has other results for ${clash.path} as well`);
      for (const proposal of own) byPath.set(proposal.path, proposal);
    } catch (thrown) {
      if (!(thrown instanceof Failure)) throw thrown;
      refused.push(toProblem(thrown, { file: candidate.report.path }));
    }
  }
  return { proposals: [...byPath.values()], refused };
}

export const isChange = ({ text, present }: Proposal): boolean => text !== present;
