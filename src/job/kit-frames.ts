// The lines of the repository's own code at which a test, an endpoint or a job raised.

/** With its `file` as reports name it. Nothing, if that is not one of the repository's own. */
function inWorkspace(frame: Frame | undefined, workspace: Workspace): Frame | undefined {
  if (!frame || !existsSync(frame.file)) return undefined;
  const [root, path] = [realPath(workspace.root), realPath(frame.file)];
  const file = relative(root, path);
  return isWithin(root, path) && !file.split('/').includes('gems') ? { ...frame, file } : undefined;
}

/** The exceptions that no test's result shows, from the time in which a script ran. */
export function raisedOutsideTests(
  { sessions, durationMs }: Execution,
  raisedErrorsFile: string | undefined,
  workspace: Workspace,
): Problem[] {
  const ids = sessions.map(({ session }) => session.id);
  const startedAt = Date.now() - durationMs;
  const own = readRaisedErrors(raisedErrorsFile).filter(
    ({ source, time, session }) => source && time >= startedAt && (session === undefined || ids.includes(session)),
  );
  const problems = own.flatMap(({ source, message, inKit }) => {
    const frame = inWorkspace(inKit, workspace);
    const hint = `logs/${source === 'job' ? 'worker' : 'web'}.log has the backtrace.`;
    const what = source === 'job' ? 'a job' : 'an endpoint';
    return frame
      ? error(`${what} of the kit raised: ${clip(message, 1000)}`, { ...frame, hint, raisedInKit: true })
      : [];
  });
  return distinctProblems(problems);
}
import { existsSync } from 'node:fs';
import { relative } from 'node:path';
import { frameIn, type Frame } from '../diagnosis/evidence/backtrace.js';
import type { Result } from '../inferno/types.js';
import { readRaisedErrors } from '../launcher/kit/raised-errors.js';
import type { Execution } from '../orchestrator/execution.js';
import { distinctProblems, error, type Problem } from '../support/problem.js';
import { clip } from '../support/text.js';
import { isWithin, realPath, type Workspace } from '../support/workspace.js';

/** Of an Inferno that we did not start, only the first frame is known. */
export function kitFrameOf(
  result: Result,
  raisedErrorsFile: string | undefined,
  workspace: Workspace,
): Frame | undefined {
  const origin = frameIn(result.result_message ?? '');
  const distance = ({ time }: { time: number }): number => Math.abs(time - Date.parse(result.created_at));
  const [nearest] = readRaisedErrors(raisedErrorsFile)
    .filter((raised) => raised.origin.file === origin?.file && raised.origin.line === origin.line)
    .sort((a, b) => distance(a) - distance(b));
  return inWorkspace(nearest?.inKit ?? origin, workspace);
}
