import { preflight } from '../orchestrator/preflight.js';
import { createSessions, type Session } from '../orchestrator/session.js';
import { isKnownErrorName } from '../script/script.js';
import { isError, toProblem, type Problem } from '../support/problem.js';
import { now } from '../support/time.js';
import { checkFiles, checkPermission } from './check-files.js';
import { withoutRun } from './report.js';
import type { Job, Verdict } from './run-script.js';

const asWarning = (problem: Problem): Problem => ({ ...problem, severity: 'warning' });

/** Finds every problem that shows without running a test. With a URL, that takes sessions. */
export async function checkScript({ loaded, settings, context, log, ready }: Job): Promise<Verdict> {
  const started = now();
  const { script } = loaded;
  let problems = loaded.problems.map((problem): Problem =>
    problem.doomed ? { ...problem, severity: 'error' } : problem,
  );
  if (script) {
    // The Ruby CLI runs such a script with --allow-commands, and so do we.
    problems.push(...checkPermission(script, settings.allowCommands).map(asWarning), ...checkFiles(script, context));
    if ((settings.urlGiven || settings.startCommand) && (await ready())) {
      const sessions: Session[] = [];
      try {
        problems.push(...(await createSessions(script, context, log.secrets, sessions)));
        if (sessions.length > 0) problems.push(...(await preflight(script, sessions, context)));
      } catch (thrown) {
        problems.push(toProblem(thrown));
      }
    }
    if (settings.knownErrors && isKnownErrorName(script.path)) {
      problems = problems.map((problem) =>
        problem.cause === 'malformed' || problem.cause === 'inferno' ? problem : asWarning(problem),
      );
    }
  }
  const attempt = withoutRun(problems.some(isError) ? 'invalid' : 'passed', problems);
  return { attempt: { ...attempt, durationMs: Math.round(now() - started) }, evidence: [] };
}
