import { existsSync } from 'node:fs';
import { chooseExpectedFile } from '../../comparer/alternates.js';
import { readResults } from '../../inferno/results-file.js';
import type { Execution, SessionResults } from '../../orchestrator/execution.js';
import type { Script } from '../../script/script.js';
import { publicEnvironment } from '../../support/environment.js';
import { error, messageOf, toProblem, warning, type Problem } from '../../support/problem.js';
import { writeAtomically, type Workspace } from '../../support/workspace.js';
import type { Baseline, SessionVerdict } from '../../verdict/session-comparison.js';

function readBaseline({ session, data }: SessionResults, baseUrl: string, workspace: Workspace): Baseline {
  const { spec, configurationMessages } = session;
  const conditionValues = {
    baseUrl: `${baseUrl}/`,
    configurationMessages: configurationMessages.map(({ message }) => message),
    data,
    env: publicEnvironment(),
  };
  let chosen: ReturnType<typeof chooseExpectedFile> = { path: spec.expectedFile.text };
  const found = (): Baseline => ({
    ...chosen,
    conditionValues,
    name: workspace.name(chosen.path),
    exists: existsSync(chosen.path),
  });
  if (spec.expectsPass) return { ...found(), exists: false };
  try {
    chosen = chooseExpectedFile(spec, conditionValues);
    const baseline = found();
    workspace.confine(baseline.path);
    return baseline.exists ? { ...baseline, file: readResults(baseline.path, baseline.name) } : baseline;
  } catch (thrown) {
    return { ...found(), fault: toProblem(thrown) };
  }
}

/** Chooses and reads the expected file of each session that was opened. */
export const readBaselines = ({ sessions, baseUrl }: Execution, workspace: Workspace): Baseline[] =>
  sessions.map((sessionResults) => readBaseline(sessionResults, baseUrl, workspace));

/** For sessions that were never opened: whether each has its default expected file. */
export const defaultFilesExist = ({ sessions }: Script): boolean[] =>
  sessions.map(({ expectedFile }) => existsSync(expectedFile.text));

/** Writes missing expected files, and with `update-expected` those that differ. Scripts can share one. */
export class BaselineWriter {
  private readonly written = new Map<string, string>();
  /** The last script that matched each file. */
  private readonly matchedBy = new Map<string, string>();

  constructor(
    private readonly workspace: Workspace,
    private readonly updates: boolean,
    /** The workspace is gone by the time that anybody reads the report. */
    private readonly isTemporary = false,
  ) {}

  private writeOne(path: string, proposal: string): Problem[] {
    const name = this.workspace.name(path);
    if ((this.written.get(path) ?? proposal) !== proposal)
      throw new Error('another session shares it and has other results');
    writeAtomically(this.workspace.confine(path), proposal);
    this.written.set(path, proposal);
    const sharer = this.matchedBy.get(path);
    const hint = this.isTemporary
      ? 'Review these results, then accept them as the first baseline.'
      : "It is now written from this run's results. Review it, then commit it.";
    return [
      ...(sharer ? [warning(`${sharer} matched ${name} before this update, and may not now`)] : []),
      ...(this.updates ? [] : [error(`the expected file ${name} did not exist`, { hint })]),
    ];
  }

  write(script: string, sessions: readonly SessionVerdict[]): { problems: Problem[]; failed: boolean } {
    for (const { status, expectedPath } of sessions) if (status === 'matched') this.matchedBy.set(expectedPath, script);
    const problems: Problem[] = [];
    for (const { status, proposal, expectedPath, report } of sessions) {
      if (proposal === undefined || (status !== 'no-baseline' && !this.updates)) continue;
      try {
        problems.push(...this.writeOne(expectedPath, proposal));
      } catch (thrown) {
        return {
          problems: [...problems, error(`could not write ${report.expectedFile}: ${messageOf(thrown)}`)],
          failed: true,
        };
      }
    }
    return { problems, failed: false };
  }
}
