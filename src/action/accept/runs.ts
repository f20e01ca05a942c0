// Which workflow runs an accept is for.
import { CONFLICT_ADVICE_ON_GITHUB } from '../../inferno/results-file.js';
import { ACCEPT_COMMENT, ACCEPT_LABEL } from '../../report/links.js';
import { groupBy } from '../../support/lists.js';
import { Failure } from '../../support/problem.js';
import { plural } from '../../support/text.js';
import { listReports } from '../download.js';
import { awaitsApproval, type Event, type WorkflowRun } from '../event.js';
import { fetchRun, type Octokit } from '../github.js';
import type { Inputs } from '../inputs.js';
import { runsOurCheck } from './workflow-files.js';

/** What follows the command on its line. None, if the comment is not the command. */
const afterCommand = (comment: string): string | undefined =>
  new RegExp(`^${ACCEPT_COMMENT}(?![\\w-])(.*)`).exec(comment.trim())?.[1];

const RUN_ID = /^`?(\d+)`?$|\/actions\/runs\/(\d+)/;

/** The runs that a text names by id or link. Beside other words a number could mean anything, so that is refused. */
export function runIdsIn(text: string): number[] {
  const matches = text
    .split(/[\s,]+/)
    .filter(Boolean)
    .map((word) => RUN_ID.exec(word));
  if (matches.includes(null) && matches.some((match) => match?.[1]))
    throw new Failure('refused: the command has both numbers and other words', {
      hint: `Write only run ids or links after ${ACCEPT_COMMENT}, and any remark on the next line.`,
    });
  return [...new Set(matches.flatMap((match) => (match ? Number(match[1] ?? match[2]) : [])))];
}

const isGoing = ({ status = 'completed' }: WorkflowRun): boolean => status !== 'completed';

function checkFinished(run: WorkflowRun): WorkflowRun {
  if (isGoing(run))
    throw new Failure(`refused: run ${run.id}${run.name ? ` of ${run.name}` : ''} is still going`, {
      hint: 'Accept once it has finished.',
    });
  if (awaitsApproval(run))
    throw new Failure(`refused: run ${run.id} has not started`, {
      hint: 'Press "Approve workflows to run" on the pull request.',
    });
  return run;
}

/** Of each workflow that left a report for the pull request's head, the newest run. */
async function runsOfHead(github: Octokit, inputs: Inputs, event: Event, number: number): Promise<WorkflowRun[]> {
  const { owner, repo, runId } = event;
  const pull = event.label ? undefined : (await github.rest.pulls.get({ owner, repo, pull_number: number })).data;
  if (pull?.mergeable === false)
    throw new Failure('refused: this pull request has a conflict, so GitHub runs no check for it', {
      hint: `Press "Resolve conflicts". If one is in a baseline, ${CONFLICT_ADVICE_ON_GITHUB}`,
    });
  const head = pull?.head.sha ?? event.sha;
  const listed: WorkflowRun[] = await github.paginate(github.rest.actions.listWorkflowRunsForRepo, {
    owner,
    repo,
    head_sha: head,
    per_page: 100,
  });
  const others = listed.filter(
    (run) => String(run.id) !== runId && run.conclusion !== 'skipped' && !awaitsApproval(run),
  );

  const chosen: WorkflowRun[] = [];
  for (const runs of groupBy(others, (run) => `${run.workflow_id ?? run.id} ${run.event ?? ''}`).values()) {
    const newestFirst = runs.toSorted((a, b) => b.id - a.id);
    const reports = await Promise.all(newestFirst.map((run) => listReports(inputs, event, run)));
    const reporting = newestFirst.find((_, index) => reports[index]?.length);
    const going = newestFirst.find(isGoing);
    if (going && (reporting ?? (await runsOurCheck(github, event, going)))) checkFinished(going);
    if (reporting) chosen.push(reporting);
  }
  if (chosen.length > 0) return chosen;

  const going = others.filter(isGoing).length;
  let hint = 'Run the check again: its report may have expired.';
  if (going > 0)
    hint = `${plural(going, 'run')} of it ${going === 1 ? 'is' : 'are'} still going. Accept once the check has finished.`;
  else if (listed.some(awaitsApproval)) hint = 'Press "Approve workflows to run" on the pull request.';
  throw new Failure(`refused: no finished run of ${head.slice(0, 7)} has a report`, { hint });
}

export async function runsToAccept(github: Octokit, inputs: Inputs, event: Event): Promise<WorkflowRun[]> {
  const { asked, trigger, label, pullNumber } = event;
  const words = asked && afterCommand(asked.text);
  const ids = [inputs.runIds, runIdsIn(words ?? ''), trigger ? [trigger.id] : []].find(({ length }) => length > 0);
  if (ids) return Promise.all(ids.map(async (id) => checkFinished(await fetchRun(inputs.token, event, id))));

  const number = label === ACCEPT_LABEL ? pullNumber : words === undefined ? undefined : asked?.number;
  if (number !== undefined) return runsOfHead(github, inputs, event, number);
  throw new Failure('mode accept needs run-id', {
    hint: `Or start it with the label ${ACCEPT_LABEL}, or the comment "${ACCEPT_COMMENT}".`,
  });
}
