// Whether results may become a baseline, and whether to advise it. Both kinds of `accept` and every report ask here.
import type { Difference } from '../comparer/differences.js';
import { isWorse } from '../comparer/kinds.js';
import { error, isError, type Problem } from '../support/problem.js';
import {
  hasPassingOutcome,
  isRequiredIn,
  lineageIn,
  type Attempt,
  type Report,
  type ScriptReport,
  type SessionReport,
} from './report.js';

/** Whether a script has results that differ from its baselines, or that an update has replaced them with. */
export const hasNewResults = (script: Attempt): boolean => !hasPassingOutcome(script) || script.outcome === 'updated';

/** Why no baseline may come from a script's new results. */
export function refusalOf({
  outcome,
  problems,
  sessions,
  only,
}: Attempt & Pick<ScriptReport, 'only'>): Problem | undefined {
  if (only) return error('refused: a partial run gives no baseline', { hint: 'Run the whole script.' });
  if (!['mismatch', 'no-baseline', 'updated'].includes(outcome))
    return error(`refused: the script ended as ${outcome}, so its results are no baseline`, {
      hint: problems.flatMap((problem) => (isError(problem) ? problem.message : [])).join('\n') || undefined,
    });

  const differing = sessions.filter(({ matched }) => !matched);
  const outage = differing.find((session) => session.outage)?.outage;
  if (outage)
    return error('refused: the server was not judged, so these results are no baseline', {
      hint: problems.find(({ cause }) => cause === outage)?.message,
    });
  if (differing.some(({ expectsPass }) => expectsPass))
    return error('refused: expect: pass has no expected file', { hint: 'Fix the tests, or list them under allow.' });
  if (differing.some(({ isOverdue }) => isOverdue))
    return error('refused: a test still fails after its allow entry has ended', {
      hint: 'Fix the test, give the entry a later date, or remove it to keep the failure as a known one.',
    });
  return undefined;
}

export const isAllNoise = ({ differences }: Pick<SessionReport, 'differences'>): boolean =>
  differences.length > 0 && differences.every(({ isNoise }) => isNoise);

export const acceptableSessions = ({ scripts }: Report): SessionReport[] =>
  scripts.filter((script) => !hasPassingOutcome(script) && !refusalOf(script)).flatMap(({ sessions }) => sessions);

/** The results that are worse in the baselines than in the base branch's. */
export const acceptedWorse = ({ scripts }: Report): Difference[] =>
  scripts
    .flatMap(({ sessions }) => sessions)
    .flatMap(({ againstBase }) => againstBase?.differences ?? [])
    .filter((difference) => isWorse(difference) && difference.foldedUnder === undefined);

/** Noise alone is back on the next run. */
export const hasResultsToAccept = (report: Report): boolean =>
  acceptableSessions(report).some((session) => session.proposedFile !== undefined && !isAllNoise(session));

/** Only when nothing got worse, since accepting takes all of a run's results. */
export const advisesAccepting = (report: Report): boolean =>
  hasResultsToAccept(report) && !acceptableSessions(report).some(({ differences }) => differences.some(isWorse));

/** The results that got better, and that accepting would hold. Under `fail-on: regression` nothing else shows them. */
export function fixesNotInBaseline(report: Report): Difference[] {
  const isBetter = ({ kind, expected, actual, foldedUnder }: Difference): boolean =>
    foldedUnder === undefined && (kind === 'fix' || (kind === 'changed' && expected !== actual));
  const differences = acceptableSessions(report).flatMap((session) => session.differences);
  return report.failOn === 'regression' ? differences.filter(isBetter) : [];
}

/** The required tests that passed in the baseline, and would not in a new one. */
export function passesGivenUp(session: SessionReport): Difference[] {
  const { results = [], differences } = session;
  const [lineage, isRequired] = [lineageIn(session), isRequiredIn(session)];
  const groups = new Set([...results, ...differences].flatMap(({ id }) => lineage.above(id)));
  return differences.filter(
    ({ id, expected, actual }) => expected === 'pass' && actual !== 'pass' && !groups.has(id) && isRequired(id),
  );
}
