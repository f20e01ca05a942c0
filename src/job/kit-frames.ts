// The line of the repository's own code at which a test raised.
import { existsSync } from 'node:fs';
import { relative } from 'node:path';
import { frameIn, type Frame } from '../diagnosis/evidence/backtrace.js';
import type { Result } from '../inferno/types.js';
import { readRaisedErrors } from '../launcher/kit/raised-errors.js';
import { isWithin, realPath, type Workspace } from '../support/workspace.js';

/** Of an Inferno that we did not start, only the first frame is known. Its `file` is as reports name it. */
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
  const frame = nearest?.inKit ?? origin;
  if (!frame || !existsSync(frame.file)) return undefined;

  const [root, path] = [realPath(workspace.root), realPath(frame.file)];
  const file = relative(root, path);
  return isWithin(root, path) && !file.split('/').includes('gems') ? { ...frame, file } : undefined;
}
