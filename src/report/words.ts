import { basename } from 'node:path';
import type { Difference } from '../comparer/differences.js';
import { KINDS } from '../comparer/kinds.js';
import { STATUS_ORDER } from '../inferno/types.js';
import { isError } from '../support/problem.js';
import { duration } from '../support/time.js';
import { clip, groupBy, plural } from '../support/values.js';
import { acceptedWorse, isAllNoise, passesGivenUp, unheldGains } from '../verdict/acceptance.js';
import { failsGate } from '../verdict/conclusion.js';
import {
  hasPassingOutcome,
  type Attempt,
  type Report,
  type ScriptReport,
  type SessionReport,
} from '../verdict/report.js';
import { nameOf, unfolded, type Compared } from '../comparer/findings.js';

const NO_REGRESSIONS = 'No regressions';

function finding({ scripts, problems, mode, failOn }: Report): string {
  const all = plural(scripts.length, 'script');
  const failing = scripts.filter((script) => failsGate(script, failOn));
  const differing = scripts.filter((script) => !hasPassingOutcome(script)).length;
  if (failing.length > 0 && failing.every(({ outcome }) => outcome === 'no-baseline'))
    return `no baseline yet for ${failing.length} of ${all}`;
  if (failing.length > 0) return `${failing.length} of ${all} ${mode === 'check' ? 'invalid' : 'failed'}`;
  if (problems.some(isError)) return 'the run failed';
  if (scripts.length === 0) return 'no scripts to run';
  if (differing === 0) return mode === 'check' ? `${all} checked, no errors` : `${all} passed`;
  return failOn === 'never'
    ? `Not enforced (fail-on: never), and ${differing} of ${all} would not pass`
    : NO_REGRESSIONS;
}

/** How the tests of a partial run stand, as in "0 of 4 pass; they still skip". A match with the baseline does not say. */
function chosenStanding({ scripts }: Report): string | undefined {
  const chosen = scripts.flatMap(({ sessions }) => sessions).flatMap((session) => session.chosen ?? []);
  const others = chosen.filter(({ result }) => result !== 'pass');
  const byState = groupBy(others, ({ result, expected }) => `${result === expected ? 'still ' : ''}${result}`);
  const states = [...byState].map(([state, { length }]) => {
    if (length === 1) return `${chosen.length === 1 ? 'it' : 1} ${state}s`;
    return `${length === chosen.length ? 'they' : length} ${state}`;
  });
  const passing = `${chosen.length - others.length} of ${chosen.length} pass`;
  return chosen.length > 0 ? `Chosen tests: ${[passing, states.join(', ')].filter(Boolean).join('; ')}` : undefined;
}

/** What the gate found. */
export function headline(report: Report): string {
  const { shard, partial, scripts } = report;
  const standing = chosenStanding(report);
  const isUnchanged = standing !== undefined && scripts.every(({ outcome }) => outcome === 'passed');
  const found = isUnchanged ? 'no change from the baseline' : finding(report);
  const scope = [shard && ` (shard ${shard.index}/${shard.total})`, partial && ' (a partial run)'];
  const accepted = acceptedWorse(report);
  const noun = accepted.every((difference) => difference.expected === 'pass') ? 'regression' : 'worse result';
  const price = accepted.length > 0 && `, and this change accepts ${plural(accepted.length, noun)}`;
  return [
    found === NO_REGRESSIONS && price ? 'No new regressions' : found,
    price,
    ...scope,
    standing && `. ${standing}`,
  ]
    .filter(Boolean)
    .join('');
}

export const tally = (counts: Map<string, number>, order: readonly string[]): string =>
  [...counts]
    .sort(([a], [b]) => order.indexOf(a) - order.indexOf(b))
    .map(([name, count]) => `${count} ${name}`)
    .join(', ');

/** The tests' own statuses, which say nothing of whether they match the baseline. */
export function testCounts(sessions: readonly SessionReport[]): string {
  const counts = new Map<string, number>();
  for (const [status, count] of sessions.flatMap((session) => Object.entries(session.counts)))
    counts.set(status, (counts.get(status) ?? 0) + count);
  return tally(counts, STATUS_ORDER) || '–';
}

/** It lost no pass, since it was not judged before. */
export const nowRunsAndFails = ({ expected, actual }: Difference): boolean =>
  (expected === 'skip' || expected === 'omit') && actual === 'fail';

const NOW_FAILING = 'now running and failing';

export function differenceCounts({ sessions }: Attempt): string {
  const counts = new Map<string, number>();
  for (const difference of sessions.flatMap(unfolded)) {
    const label = nowRunsAndFails(difference) ? NOW_FAILING : difference.kind;
    counts.set(label, (counts.get(label) ?? 0) + 1);
  }
  return (
    tally(counts, [NOW_FAILING, ...KINDS]) ||
    (sessions.length > 0 && sessions.every(({ matched }) => matched) ? 'none' : '–')
  );
}

export const COLUMNS = ['Script', 'Outcome', 'Test results', 'Differences from baseline', 'Time'];

export const cellsOf = (script: ScriptReport): [string, string, string, string, string] => [
  script.path,
  script.outcome,
  testCounts(script.sessions),
  differenceCounts(script),
  duration(script.durationMs),
];

/** Those that fail the run, then others that need a look, then plain passes. */
export function byUrgency({ scripts, failOn }: Report): ScriptReport[] {
  const urgency = (script: ScriptReport): number => {
    if (script.outcome === 'cancelled' && script.sessions.length === 0) return 2;
    if (!failsGate(script, failOn)) return script.outcome === 'passed' ? 4 : 3;
    const isMild = script.outcome === 'mismatch' && !failsGate(script, 'regression');
    return isMild ? 1 : 0;
  };
  return scripts.toSorted((a, b) => urgency(a) - urgency(b));
}

/** What tells a session from the report's others, to put after a title. */
export function ownerOf({ name }: SessionReport, { path, sessions }: ScriptReport, { scripts }: Report): string {
  const owner = [scripts.length > 1 && basename(path), sessions.length > 1 && name].filter(Boolean).join(', ');
  return owner && ` (${owner})`;
}

export function baselineNote({ expectedFile, expectedReason, expectsPass, matched }: SessionReport): string {
  if (expectsPass)
    return `${matched === undefined ? 'was not checked against' : matched ? 'meets' : 'does not meet'} expect: pass`;
  const verb = matched === undefined ? 'was not compared with' : matched ? 'matches' : 'differs from';
  return `${verb} ${expectedFile}${expectedReason ? `, the alternate chosen because ${expectedReason}` : ''}`;
}

/** The attempts worth showing, each with a caption: for a flaky script, the one that failed. */
export function attemptsOf(script: ScriptReport): { attempt: Attempt; caption?: string }[] {
  const earlier = script.outcome === 'flaky' ? (script.earlierAttempts ?? []) : [];
  return [
    ...earlier.map((attempt, index) => ({ attempt, caption: `Attempt ${index + 1} ended as ${attempt.outcome}` })),
    { attempt: script },
  ];
}

export const shownSessions = ({ scripts }: Report): SessionReport[] =>
  scripts.flatMap(attemptsOf).flatMap(({ attempt }) => attempt.sessions);

export const shownDifferences = (report: Report): Difference[] => shownSessions(report).flatMap(unfolded);

export const rulesIntro = (session: Compared): string =>
  `${isAllNoise(session) ? 'Every difference is' : 'Some of the differences are'} text that changes from run to run, which accepting does not cure. Add these lines to the end of normalized_strings, or run stabilize:`;

/** Says which known failures were let through in other words, and why. */
export function rewordingNotes(differences: readonly Difference[]): string[] {
  const reworded = differences.filter(({ kind, rewordedBecause }) => kind === 'drift' && rewordedBecause);
  return [...groupBy(reworded, ({ rewordedBecause = '' }) => rewordedBecause)].map(([reason, tests]) => {
    const ids = clip(tests.map(({ shortId, title }) => shortId || title).join(', '), 200);
    return `Reworded messages were allowed in ${plural(tests.length, 'known failure')} (${ids}), because ${reason}.`;
  });
}

/** Each once, however many sessions have it. */
export function cautionsOf({ scripts }: Report): string[] {
  const sessions = scripts.flatMap((script) => script.sessions);
  const cautions = new Set(sessions.flatMap((session) => session.cautions ?? []));
  return [...cautions, ...rewordingNotes(sessions.flatMap(({ differences }) => differences))];
}

/** What was kept out of the comparison, and why. */
export function exceptionsOf({ allowed = [], messagesLeftOut }: SessionReport): string[] {
  const entries = allowed.map(({ tests, reason, until }) => {
    const named = tests.slice(0, 3).map((test) => `${nameOf(test)} (${test.result})`);
    const more = tests.length > named.length ? ` and ${tests.length - named.length} more` : '';
    return `Allowed${until ? ` until ${until}` : ''}: ${named.join('; ')}${more}. Reason: ${reason}`;
  });
  const leftOut = messagesLeftOut
    ? [`Not compared: ${plural(messagesLeftOut, 'message')}, by message_types and ignore_messages.`]
    : [];
  return [...entries, ...leftOut];
}

export function staleNote(report: Report): string | undefined {
  const better = unheldGains(report);
  if (better.length === 0) return undefined;
  return `The baseline is stale: ${plural(better.length, 'result')} got better, and could break again without failing this check. Accept these results to hold the gain.`;
}

/** What accepting these sessions' results gives up. A first baseline gives up nothing, and says nothing. */
export function priceOfAccepting(sessions: readonly SessionReport[]): string | undefined {
  const replacing = sessions.filter(({ matched }) => matched === false);
  const count = replacing.flatMap(passesGivenUp).length;
  if (replacing.length === 0) return undefined;
  return count === 0
    ? 'No required test stops passing.'
    : `${plural(count, 'required test')} ${count === 1 ? 'stops' : 'stop'} passing.`;
}
