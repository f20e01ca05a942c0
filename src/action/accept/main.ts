// `mode: accept`: commits the files that runs propose to their pull request's branch. It runs nothing from the pull request.
import { setOutput } from '@actions/core';
import { fromRepositoryRoot, gatherProposals } from '../../job/baselines/gather-proposals.js';
import { isChange, type Candidate } from '../../job/baselines/proposal.js';
import { annotationsOf } from '../../report/annotations.js';
import { openReport } from '../../report/folder/stored-report.js';
import { ACCEPT_LABEL } from '../../report/links.js';
import { fenced, plain } from '../../report/markdown/text.js';
import { Failure, formatProblem, messageOf, toProblem, type Problem } from '../../support/problem.js';
import { clip } from '../../support/text.js';
import { failedRun } from '../../verdict/conclusion.js';
import { explainCommentFailure, findPulls } from '../comment.js';
import { downloadReports } from '../download.js';
import { readEvent, type Event, type WorkflowRun } from '../event.js';
import { connectGitHub, NO_RETRY, statusOf, type Octokit } from '../github.js';
import type { Inputs } from '../inputs.js';
import { writeSummary } from '../publish.js';
import { annotate, screen, warn } from '../workflow-log.js';
import { Branch } from './branch.js';
import { branchCheckout } from './branch-checkout.js';
import { commitMessage, priceOf, summaryOf } from './commit-message.js';
import { runsToAccept } from './runs.js';

const NEXT_CHECK =
  "To run the check on it, press **Approve workflows to run** on this pull request. With a GitHub App's token in `github-token`, it starts by itself.";

async function checkMayWrite(github: Octokit, { owner, repo, askers }: Event): Promise<void> {
  if (askers.length === 0) throw new Failure('refused: the event does not say who asked');
  for (const username of askers) {
    const { data } = await github.rest.repos.getCollaboratorPermissionLevel({ owner, repo, username });
    if (data.permission !== 'admin' && data.permission !== 'write')
      throw new Failure(`refused: ${username} may not write to this repository`);
  }
}

/** The pull request on which somebody asked, by a comment or the label. */
const askedOn = ({ asked, label, pullNumber }: Event): number | undefined =>
  asked?.number ?? (label ? pullNumber : undefined);

/** The branch that a run tested, and its pull request. */
async function targetOf(github: Octokit, run: WorkflowRun, event: Event) {
  const { owner, repo } = event;
  if (run.head_repository?.full_name !== `${owner}/${repo}`)
    throw new Failure(`refused: run ${run.id} tested a fork`, {
      hint: "Its author can accept the results with the CLI, as the run's summary shows.",
    });

  const wanted = askedOn(event);
  const pulls = run.head_branch ? await findPulls(github, readEvent(run)) : [];
  const pull = pulls.find(({ number }) => (wanted ?? number) === number);
  if (!pull || !run.head_branch)
    throw new Failure(`refused: run ${run.id} is not of ${wanted ? 'this' : 'an open'} pull request`);

  const branch = new Branch(github, { owner, repo }, run.head_branch, run.head_sha);
  await branch.checkUnmoved();
  return { branch, pull: pull.number };
}

interface Accepted {
  lines: string[];
  problems: Problem[];
  pull?: number;
  commit?: string;
}

const candidatesIn = (path: string): Candidate[] => {
  const stored = openReport(path);
  const { mode, scripts } = stored.report;
  return mode === 'run' ? scripts.map((report) => ({ report: fromRepositoryRoot(report), stored })) : [];
};

async function commitRuns(github: Octokit, inputs: Inputs, event: Event): Promise<Accepted> {
  const runs = await runsToAccept(github, inputs, event);
  const [target, ...others] = await Promise.all(runs.map((run) => targetOf(github, run, event)));
  if (!target || others.some((other) => other.pull !== target.pull))
    throw new Failure('refused: these runs are of different pull requests');
  const { branch, pull } = target;

  const downloads = await Promise.all(runs.map((run) => downloadReports(inputs, event, run)));
  const problems = downloads.flatMap((download) => download.problems);
  if (problems.length > 0) return { lines: [], problems, pull };
  const candidates = downloads.flatMap(({ paths }) => paths).flatMap(candidatesIn);
  if (candidates.length === 0) throw new Failure('refused: no script was run, so there are no results to accept');

  const { proposals, refused } = await gatherProposals(candidates, branchCheckout(branch));
  const changes = proposals.filter(isChange);
  if (changes.length === 0)
    return {
      lines: refused.length > 0 ? [] : ['The expected files already hold these results.'],
      problems: refused,
      pull,
    };

  const message = commitMessage(
    changes,
    runs.map(({ id }) => id),
    event.askers,
  );
  const commit = await branch.commit(new Map(changes.map(({ path, text }) => [path, text])), message);
  const list = changes.map((change) => `- ${plain(change.path)}: ${summaryOf(change)}`).join('\n');
  return {
    lines: [`Committed ${commit} to ${plain(branch.name)}:`, list, ...priceOf(changes), NEXT_CHECK],
    problems: refused,
    pull,
    commit,
  };
}

/** So that it can be set again, and never stands for a later commit. */
async function removeLabel(github: Octokit, { owner, repo, pullNumber = 0 }: Event): Promise<void> {
  await github.rest.issues
    .removeLabel({ owner, repo, issue_number: pullNumber, name: ACCEPT_LABEL })
    .catch((thrown: unknown) => {
      if (statusOf(thrown) !== 404)
        warn(`Could not take the label ${ACCEPT_LABEL} off: ${messageOf(thrown)}\nRemove it by hand.`);
    });
}

function failed(thrown: unknown, pull?: number): Accepted {
  const hint = 'Give the job "permissions" of contents: write, actions: read and pull-requests: write.';
  return { lines: [], problems: [toProblem(thrown, [403, 404].includes(statusOf(thrown)) ? { hint } : {})], pull };
}

async function attempt(inputs: Inputs, event: Event): Promise<Accepted> {
  const github = await connectGitHub(inputs.token);
  if (event.label) await removeLabel(github, event);
  // Someone who may not write gets no answer on the pull request either.
  await checkMayWrite(github, event);
  return commitRuns(github, inputs, event).catch((thrown: unknown) => failed(thrown, askedOn(event)));
}

/** Gives the exit code. `faults` are those of the inputs. */
export async function acceptRun(inputs: Inputs, faults: Problem[]): Promise<number> {
  const event = readEvent();
  if (event.label !== undefined && event.label !== ACCEPT_LABEL) {
    screen.print(`Nothing to do: the label is not ${ACCEPT_LABEL}.`);
    return 0;
  }
  const { lines, problems, pull, commit }: Accepted =
    faults.length > 0 ? { lines: [], problems: faults } : await attempt(inputs, event).catch(failed);
  const isWhole = problems.length === 0;
  const title = isWhole ? '✅ Inferno: accepted' : `❌ Inferno: ${commit ? 'accepted in part' : 'not accepted'}`;
  const body = clip(
    [`## ${title}`, ...lines, ...problems.slice(0, 10).map((problem) => fenced(formatProblem(problem)))].join('\n\n'),
    60_000,
  );

  setOutput('conclusion', isWhole ? 'success' : 'failure');
  setOutput('commit', commit ?? '');
  screen.print(lines.join('\n'));
  annotate(annotationsOf(failedRun(problems)));
  await writeSummary(body);

  if (pull !== undefined && inputs.comment.when !== 'never') {
    const { owner, repo } = event;
    await (
      await connectGitHub(inputs.token)
    ).rest.issues
      .createComment({ owner, repo, issue_number: pull, body, ...NO_RETRY })
      .catch((thrown: unknown) => {
        warn(explainCommentFailure(thrown));
      });
  }
  return isWhole ? 0 : 1;
}
