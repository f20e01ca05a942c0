// The one line that says how a run went.
import { groupBy, sumBy } from '../../support/lists.js';
import { isError } from '../../support/problem.js';
import { plural } from '../../support/text.js';
import { acceptedWorse } from '../../verdict/acceptance.js';
import { failsGate } from '../../verdict/conclusion.js';
import { hasPassingOutcome, type Report, type ScriptReport } from '../../verdict/report.js';

const NO_REGRESSIONS = 'No regressions';

function verdictWords({ scripts, problems, mode, failOn }: Report): string {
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
function chosenTestsNote({ scripts }: Report): string | undefined {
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

/** A check can be green although tests stopped passing. This says how many did, and what let them. */
export function lossUnderGreen({ scripts, conclusion, failOn }: Report): string | undefined {
  const lostIn = ({ sessions }: ScriptReport): number => sumBy(sessions, ({ lostPasses = 0 }) => lostPasses);
  const losing = scripts.filter((script) => lostIn(script) > 0);
  if (conclusion !== 'success' || losing.length === 0) return undefined;
  const reasonFor = (script: ScriptReport): string => {
    if (script.outcome === 'updated') return 'update-expected has made that the baseline';
    return failsGate(script, 'regression') ? `fail-on is ${failOn}` : 'an allow entry excuses that';
  };
  const count = sumBy(losing, lostIn);
  const reasons = [...new Set(losing.map(reasonFor))].join(', and ');
  return `${plural(count, 'required test')} no longer ${count === 1 ? 'passes' : 'pass'} (${reasons})`;
}

/** What the change under test does to the baselines and scripts of its base branch. */
function lossAgainstBase(report: Report): string | undefined {
  const { notes = [], unreadable } = report.base ?? {};
  const accepted = acceptedWorse(report);
  const noun = accepted.every((difference) => difference.expected === 'pass') ? 'regression' : 'worse result';
  if (accepted.length > 0) return `this change accepts ${plural(accepted.length, noun)}`;
  if (notes.length > 0) return 'this change checks less than its base branch';
  return unreadable === undefined ? undefined : 'it is not known what this change gives up';
}

/** What the gate found. */
export function headline(report: Report): string {
  const { shard, partial, scripts } = report;
  const [chosen, loss, givenUp] = [chosenTestsNote(report), lossUnderGreen(report), lossAgainstBase(report)];
  const isUnchanged = chosen !== undefined && scripts.every(({ outcome }) => outcome === 'passed');
  const verdict = isUnchanged ? 'no change from the baseline' : verdictWords(report);
  return [
    verdict === NO_REGRESSIONS && (givenUp ?? loss) ? 'No new regressions' : verdict,
    loss && `, but ${loss}`,
    givenUp && `, and ${givenUp}`,
    shard && ` (shard ${shard.index}/${shard.total})`,
    partial && ' (a partial run)',
    chosen && `. ${chosen}`,
  ]
    .filter(Boolean)
    .join('');
}
