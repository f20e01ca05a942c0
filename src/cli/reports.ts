import { resolve } from 'node:path';
import { accept } from '../job/baselines/accept.js';
import { allowedPaths, chosenFailOn } from '../job/settings.js';
import { mergeFolders } from '../report/folder/merge-folders.js';
import { ReportFolder, SUBFOLDERS } from '../report/folder/report-folder.js';
import { openReport } from '../report/folder/stored-report.js';
import { Failure, formatProblem } from '../support/problem.js';
import { isWithin, realPath } from '../support/workspace.js';
import type { Handler } from './command-spec.js';
import { finishReport, reportDirOf } from './finish.js';
import { FAILED, print, say } from './output.js';
import { workspaceFor } from './paths.js';

export const merge: Handler = ({ args, options }) => {
  const name = reportDirOf(options);
  const target = realPath(resolve(name));
  const failOn = chosenFailOn(options);
  const isCleared = (real: string): boolean =>
    real === target || SUBFOLDERS.some((entry) => isWithin(resolve(target, entry), real));
  const overlap = args.find((path) => isCleared(realPath(resolve(path))));
  if (overlap) throw new Failure(`the merged report would replace ${overlap}`, { hint: 'Give another --report-dir.' });
  const folder = new ReportFolder(target);
  return finishReport(mergeFolders(args, folder, failOn), folder, name);
};

export const acceptReport: Handler = async ({ args: [path = '', ...scripts], options }) => {
  const root = resolve(options.word('working-directory') ?? '.');
  const stored = openReport(path);
  const workspace = workspaceFor(root, scripts, allowedPaths(options, process.cwd()));
  const { written, price, refused, left } = await accept(stored, scripts, workspace, options.flag('alternates', false));
  for (const file of written) print(`Wrote ${file}`);
  if (price) print(price);
  for (const problem of [...left, ...refused]) say(formatProblem(problem));
  if (written.length + refused.length === 0) print('Nothing to accept: the expected files already hold these results.');
  return refused.length > 0 ? FAILED : 0;
};
