import type { Report } from '../runner/report.js';
import { planRun, runAll, type Host, type Plan } from '../runner/run.js';
import type { Settings } from '../runner/settings.js';
import { ReportFolder } from './folder.js';
import { follow, type Screen } from './follow.js';

export interface Edge extends Omit<Host, 'follow'> {
  screen: Screen;
  folder?: ReportFolder;
  nameSuffix?: string;
}

/** Runs or checks the planned scripts on the edge's screen. */
export function runOnScreen(
  mode: Report['mode'],
  plan: Plan,
  settings: Settings,
  edge: Edge,
): ReturnType<typeof runAll> {
  const following = {
    ...edge,
    mode,
    live: settings.concurrency === 1,
    onlyDifferentMessages: settings.onlyDifferentMessages,
  };
  return runAll(mode, plan, settings, { ...edge, follow: (path) => follow(path, following) });
}

/** Finds and runs the scripts, and fills a report folder up to `finish`. */
export async function produceReport(mode: Report['mode'], settings: Settings, edge: Edge & { reportDir: string }) {
  const plan = await planRun(settings, edge);
  const folder = new ReportFolder(edge.reportDir);
  const { report, secrets, serverLog } = await runOnScreen(mode, plan, settings, { ...edge, folder });
  if (serverLog !== undefined) folder.add('logs/start-command.log', `${serverLog}\n`);
  return { report, folder, secrets };
}
