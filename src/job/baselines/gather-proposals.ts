// Which files a report may replace. A report may come from a fork, so nothing in it is taken on trust.
import { digestOfResults, resultsText, userKeys } from '../../comparer/propose.js';
import { parseResults } from '../../inferno/results-file.js';
import { byRunnable, runnableIdOf } from '../../inferno/types.js';
import type { Script } from '../../script/script.js';
import { collecting, Failure, toProblem, type Problem } from '../../support/problem.js';
import { hasNewResults, refusalOf } from '../../verdict/acceptance.js';
import { pathInRepository, type ScriptReport } from '../../verdict/report.js';
import { disagreements } from './agreement.js';
import { isChange, type Candidate, type Proposal } from './proposal.js';

/** Where the scripts and expected files stand: a folder, or a branch on GitHub. Paths are as reports name them. */
export interface Checkout {
  /** It throws if there is no such script. */
  readScript(path: string): Promise<{ script: Script; expectedFiles: string[] }>;
  /** It throws for a file that may not be replaced, and gives `undefined` if there is none yet. */
  readExpected(path: string): Promise<Buffer | undefined>;
}

/** A user may have added keys to the file since the run. */
function keepingUserKeys(proposed: Buffer, present: Buffer | undefined, name: string): string {
  const { results, layout } = parseResults(proposed, name);
  // A file that does not parse has nothing to keep.
  const before = byRunnable((present && collecting([], () => parseResults(present, name).results)) ?? []);
  const kept = results.map((result) => ({ ...result, ...userKeys(before.get(runnableIdOf(result))) }));
  return resultsText(kept, layout);
}

export const UPDATE_BRANCH =
  "A pull request's run tests its merge with the base branch. Update the branch from its base, let the check run again, and accept that run.";

const notAsRead = (path: string, { stored }: Candidate): Failure =>
  new Failure(`refused: ${path} is not as the run read it`, {
    hint: stored.report.job ? UPDATE_BRANCH : 'It has changed since. Run the script again, and accept that run.',
  });

/** Reports of earlier releases do not say what they read. */
function isAsRead(proposal: Proposal, { report, stored }: Candidate): boolean {
  const {
    path,
    present,
    session: { expectedDigest },
  } = proposal;
  const results =
    present === undefined ? undefined : collecting([], () => parseResults(Buffer.from(present), path).results);
  const isBroken = present !== undefined && !results;
  if (expectedDigest === undefined || isBroken || expectedDigest === digestOfResults(results)) return true;
  // The run itself, or an earlier accept of a run on this machine, has written it.
  return (
    !isChange(proposal) &&
    (expectedDigest === digestOfResults(undefined) || report.outcome === 'updated' || !stored.report.job)
  );
}

/** As it would read had the run checked the repository out into the root of its workspace. */
export const fromRepositoryRoot = (report: ScriptReport): ScriptReport => ({
  ...report,
  path: pathInRepository(report),
  sessions: report.sessions.map((session) => ({
    ...session,
    expectedFile: pathInRepository(report, session.expectedFile),
  })),
});

async function proposalsOf(candidate: Candidate, checkout: Checkout): Promise<Proposal[]> {
  const { report, stored } = candidate;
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
    proposals.push({ path, text, present: present?.toString(), script, report, session });
  }

  if ((report.digest ?? script.digest) !== script.digest) throw notAsRead(report.path, candidate);
  const stale = proposals.find((proposal) => !isAsRead(proposal, candidate));
  if (stale) throw notAsRead(stale.path, candidate);
  return proposals;
}

/** One proposal for each file. A script is accepted whole or not at all, and none is if jobs disagree. */
export async function gatherProposals(
  candidates: readonly Candidate[],
  checkout: Checkout,
): Promise<{ proposals: Proposal[]; refused: Problem[] }> {
  const all: Proposal[] = [];
  const refused: Problem[] = [];
  for (const candidate of candidates.filter(({ report }) => hasNewResults(report))) {
    try {
      all.push(...(await proposalsOf(candidate, checkout)));
    } catch (thrown) {
      if (!(thrown instanceof Failure)) throw thrown;
      refused.push(toProblem(thrown, { file: candidate.report.path }));
    }
  }

  const conflicts = disagreements(
    all,
    candidates.map(({ report }) => report),
  );
  const firsts = all.filter(({ path }, index) => all.findIndex((other) => other.path === path) === index);
  return { proposals: conflicts.length > 0 ? [] : firsts, refused: [...conflicts, ...refused] };
}
