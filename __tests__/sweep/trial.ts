// Tries one change, and holds the product's verdict against the one that follows from how the change was made.
import { diceOf } from './dice.js';
import { someHarmlessChange } from './harmless.js';
import { someHarm } from './harms.js';
import { someOutage } from './outages.js';
import { OLDER_VALIDATOR } from './scenes.js';

/** Each text of Inferno's own results, with its test and status. Ruby's addresses are new on each run. */
const textsOf = (results) =>
  results.flatMap(({ test_id: id, result, result_message: summary = '', messages = [] }) =>
    [summary, ...messages.map(({ type, message }) => `${type} ${message}`)].map((text) => ({
      result,
      text: `${id} ${result} ${text.replace(/0x[\da-f]+/g, '')}`,
    })),
  );

function newTexts(base, run) {
  const known = new Set(textsOf(base.results).map(({ text }) => text));
  return textsOf(run.results).filter(({ text }) => !known.has(text));
}

/** Stands for a change that Inferno's own results do not show. */
export const UNSEEN = Symbol('unseen');

function judgeHarm({ says }, base, run) {
  const shown = newTexts(base, run).filter(({ result }) => result !== 'pass');
  if (shown.length === 0) return UNSEEN;
  if (run.code === 0) return 'green';
  if (run.script.problems.some(({ severity, cause }) => severity === 'error' && cause)) return 'taken for an outage';

  const [aboveFold] = run.summary.split('<details>');
  const canBeSaid = says.filter(
    (words) => words.startsWith('answered') || shown.some(({ text }) => text.includes(words)),
  );
  const isSaid = canBeSaid.length === 0 || canBeSaid.some((words) => aboveFold.includes(words));
  return isSaid ? undefined : `the cause does not say "${canBeSaid.join('" or "')}"`;
}

/** A kit may validate a resource and keep none of the messages, so a `trace` must be among them. */
async function judgeOutage({ cause, isFirstRun, trace = '' }, base, run) {
  if (!newTexts(base, run).some(({ text }) => text.includes(trace))) return UNSEEN;
  if ((await run.accepted()) !== (isFirstRun ? undefined : base.expected)) return 'it gave a baseline';
  if (run.code === 0) return 'green';
  const causes = run.script.problems.flatMap((problem) => problem.cause ?? []);
  return causes.join() === cause ? undefined : `the causes are [${causes}], not [${cause}]`;
}

function judgeHarmless(_change, _base, run) {
  if (run.code !== 0) return 'red';
  return run.script.outcome === 'passed' ? UNSEEN : undefined;
}

const harm = (aim) => ({
  name: `harms aimed at ${aim} tests`,
  make: (dice, baseOf) => someHarm(dice, aim, baseOf),
  judge: judgeHarm,
});
const CATEGORIES = {
  failing: harm('failing'),
  passing: harm('passing'),
  outage: { name: 'outages', make: someOutage, judge: judgeOutage },
  harmless: { name: 'harmless changes', make: someHarmlessChange, judge: judgeHarmless },
};

/** The categories take turns in this order. */
const ROUND = 'failing passing outage harmless failing passing outage failing passing outage harmless'.split(' ');

function withOlderValidator(expected) {
  const [first, ...others] = JSON.parse(expected);
  return [{ ...first, tested_with: { ...first.tested_with, validator: OLDER_VALIDATOR } }, ...others];
}

/** Whatever the change was, a check that passes fewer required tests than the baseline is red, or says so in its heading. */
function hiddenLoss(base, run) {
  const passesIn = ({ results }) => results.filter(({ result, optional }) => result === 'pass' && !optional).length;
  const isSaid = /no longer pass/.test(run.summary.split('\n')[0]);
  return run.code === 0 && passesIn(run) < passesIn(base) && !isSaid ? 'a green check hides a loss' : undefined;
}

/** `miss` is what went wrong, if anything did. */
export async function trial(seed, number, lane) {
  const { name, make, judge } = CATEGORIES[ROUND[number % ROUND.length]];
  const change = await make(diceOf(`${seed} ${number}`), lane.baseOf);
  const base = await lane.baseOf(change.scene);
  const expected = change.isUpgraded ? withOlderValidator(base.expected) : base.expected;
  const run = await lane.run(change, change.isFirstRun ? undefined : expected);
  const title = `${change.scene.name}: ${change.title}`;
  return {
    number,
    category: name,
    title,
    miss: hiddenLoss(base, run) ?? (await judge(change, base, run)),
    summary: run.summary,
  };
}
