// The one line that says how a run went.
import { groupBy } from '../../support/lists.js';
import { isError } from '../../support/problem.js';
import { plural } from '../../support/text.js';
import { acceptedWorse } from '../../verdict/acceptance.js';
import { failsGate } from '../../verdict/conclusion.js';
import { hasPassingOutcome, type Report } from '../../verdict/report.js';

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

/** What the gate found. */
export function headline(report: Report): string {
  const { shard, partial, scripts } = report;
  const standing = chosenTestsNote(report);
  const isUnchanged = standing !== undefined && scripts.every(({ outcome }) => outcome === 'passed');
  const found = isUnchanged ? 'no change from the baseline' : verdictWords(report);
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
