// `mode: accept`: commits a run's proposed files to its pull request's branch. It runs nothing from the pull request.
import { setOutput } from '@actions/core';
import { annotationsOf } from '../../report/annotations.js';
import { countKinds } from '../../report/causes.js';
import { nameOf, statusChange, unfolded } from '../../report/findings.js';
import { fenced, plain } from '../../report/markdown-text.js';
import { ACCEPT_COMMENT } from '../../report/markdown.js';
import { gatherProposals, isChange, type Proposal } from '../../runner/proposals.js';
import { openReport } from '../../runner/stored-report.js';
import { inert } from '../../support/log-text.js';
import { Failure, formatProblem, toProblem, type Problem } from '../../support/problem.js';
import { clip } from '../../support/values.js';
import { failedRun } from '../../verdict/gate.js';
import { explainCommentFailure, findPulls } from '../comment.js';
import { downloadReports } from '../download.js';
import { readEvent, type Event, type WorkflowRun } from '../event.js';
import { connectGitHub, fetchRun, retrying, statusOf, type Octokit } from '../github.js';
import type { Inputs } from '../inputs.js';
import { writeSummary } from '../publish.js';
import { annotate, screen, warn } from '../screen.js';
import { Branch } from './branch.js';
import { branchCheckout } from './branch-checkout.js';

const MOST_LISTED = 100;
const NO_NEW_CHECK =
  "A commit made with `GITHUB_TOKEN` starts no new check. Close and reopen the pull request, or push to it. To have one start by itself, give `github-token` a GitHub App's token or a personal one.";

async function checkMayWrite(github: Octokit, { owner, repo, askers }: Event): Promise<void> {
  if (askers.length === 0) throw new Failure('refused: the event does not say who asked');
  for (const username of askers) {
    const { data } = await retrying(() => github.rest.repos.getCollaboratorPermissionLevel({ owner, repo, username }));
    if (data.permission !== 'admin' && data.permission !== 'write')
      throw new Failure(`refused: ${username} may not write to this repository`);
  }
}

function runIdOf({ runId }: Inputs, { asked, trigger }: Event): number {
  const written = asked?.text.trim().startsWith(ACCEPT_COMMENT) ? /\d+/.exec(asked.text)?.[0] : undefined;
  const id = runId ?? (written ? Number(written) : trigger?.id);
  if (id) return id;
  throw new Failure('mode accept needs run-id', {
    hint: `In a comment, write "${ACCEPT_COMMENT} RUN_ID", as the report does.`,
  });
}

/** The branch that a run tested, and its pull request. */
async function targetOf(github: Octokit, run: WorkflowRun, { owner, repo, asked }: Event) {
  if (run.head_repository?.full_name !== `${owner}/${repo}`)
    throw new Failure(`refused: run ${run.id} tested a fork`, {
      hint: "Its author can accept the results with the CLI, as the run's summary shows.",
    });

  const pulls = run.head_branch ? await retrying(() => findPulls(github, readEvent(run))) : [];
  const pull = pulls.find(({ number }) => !asked || number === asked.number);
  if (!pull || !run.head_branch)
    throw new Failure(`refused: run ${run.id} is not of ${asked ? 'this' : 'an open'} pull request`);

  const branch = new Branch(github, { owner, repo }, run.head_branch, run.head_sha);
  await branch.checkUnmoved();
  return { branch, pull: pull.number };
}

const summaryOf = ({ present, session }: Proposal): string =>
  present === undefined ? 'a first baseline' : countKinds(unfolded(session)) || 'new results';

function commitMessage(changes: Proposal[], runId: number, { askers }: Event): string {
  // The artifact's words must close no issue, mention nobody and skip no check.
  const harmless = (text: string): string => clip(inert(text).replace(/[#@[\]\s]+|GH-|:\/\//gi, ' '), 200);
  const blocks = changes.map((change) => {
    const lines = unfolded(change.session).map(
      (difference) => `- ${harmless(`${nameOf(difference)}: ${statusChange(difference) || 'other text'}`)}`,
    );
    const more = lines.length > MOST_LISTED ? [`- and ${lines.length - MOST_LISTED} more`] : [];
    return [`${harmless(change.path)}: ${summaryOf(change)}`, ...lines.slice(0, MOST_LISTED), ...more].join('\n');
  });
  return [`Accept the Inferno results of run ${runId}`, ...blocks, `Asked for by ${askers.join(' and ')}.`].join(
    '\n\n',
  );
}

interface Accepted {
  lines: string[];
  problems: Problem[];
  pull?: number;
  commit?: string;
}

async function commitRun(github: Octokit, inputs: Inputs, event: Event): Promise<Accepted> {
  const run = await fetchRun(inputs.token, event, runIdOf(inputs, event));
  const { branch, pull } = await targetOf(github, run, event);
  const { paths, problems } = await downloadReports(inputs, event, run);
  if (problems.length > 0) return { lines: [], problems, pull };

  const candidates = paths
    .map(openReport)
    .flatMap((stored) => stored.report.scripts.map((report) => ({ report, stored })));
  const { proposals, refused } = await gatherProposals(candidates, branchCheckout(branch));
  const changes = proposals.filter(isChange);
  if (changes.length === 0)
    return {
      lines: refused.length > 0 ? [] : ['The expected files already hold these results.'],
      problems: refused,
      pull,
    };

  const commit = await branch.commit(
    new Map(changes.map(({ path, text }) => [path, text])),
    commitMessage(changes, run.id, event),
  );
  const list = changes.map((change) => `- ${plain(change.path)}: ${summaryOf(change)}`).join('\n');
  return {
    lines: [`Committed ${commit} to ${plain(branch.name)}:`, list, NO_NEW_CHECK],
    problems: refused,
    pull,
    commit,
  };
}

function failed(thrown: unknown, pull?: number): Accepted {
  const hint = 'Give the job "permissions" of contents: write, actions: read and pull-requests: write.';
  return { lines: [], problems: [toProblem(thrown, [403, 404].includes(statusOf(thrown)) ? { hint } : {})], pull };
}

async function attempt(inputs: Inputs, event: Event): Promise<Accepted> {
  const github = await connectGitHub(inputs.token);
  // Someone who may not write gets no answer on the pull request either.
  await checkMayWrite(github, event);
  return commitRun(github, inputs, event).catch((thrown: unknown) => failed(thrown, event.asked?.number));
}

/** Gives the exit code. `faults` are those of the inputs. */
export async function acceptRun(inputs: Inputs, faults: Problem[]): Promise<number> {
  const event = readEvent();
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
      .createComment({ owner, repo, issue_number: pull, body })
      .catch((thrown: unknown) => {
        warn(explainCommentFailure(thrown));
      });
  }
  return isWhole ? 0 : 1;
}
