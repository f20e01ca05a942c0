// What differs between several runs of one script on one server.
import { allowedIds, hasOwnVerdict } from '../comparer/allow.js';
import { byRunnable } from '../comparer/compare.js';
import { STATUS_ORDER } from '../comparer/kinds.js';
import { learnRules, varies, type Slot, type SuggestedRule } from '../comparer/noise/learn.js';
import { slotsOf } from '../comparer/suggest-rules.js';
import { namesOf } from '../inferno/tree.js';
import { error, type Problem } from '../support/problem.js';
import { clip, groupBy } from '../support/values.js';
import type { SessionVerdict } from './session-comparison.js';

/** The sessions of one run. */
export type Sample = readonly SessionVerdict[];

interface Series {
  readonly label: string;
  readonly shortId: string;
  readonly session: string;
  readonly isTest: boolean;
  readonly statuses: readonly string[];
  readonly slots: readonly Slot[];
}

/** Each result of a session, through all the runs. Those that were allowed in a run are left out. */
function seriesOf(runs: readonly SessionVerdict[]): Series[] {
  const [first] = runs;
  const samples = runs.flatMap(({ sample }) => sample ?? []);
  if (!first?.sample) return [];

  const allowed = samples.map((sample) => allowedIds(sample.allowed));
  const shown = samples.map(({ comparison }) => {
    const results = comparison.rows.flatMap(({ actual }) => actual ?? []);
    return {
      results: byRunnable(results),
      texts: comparison.show(results.flatMap((result) => slotsOf([result], comparison.options.fields)).flat(2)),
    };
  });
  const { fields } = first.sample.comparison.options;

  return [...new Set(shown.flatMap(({ results }) => [...results.keys()]))].flatMap((id) => {
    const counted = shown.filter((_, run) => !allowed[run]?.has(id));
    const versions = counted.map(({ results }) => results.get(id) ?? { result: 'no result' });
    const slots = slotsOf(versions, fields).map((slot) =>
      slot.map((texts, run) => texts.map((text) => counted[run]?.texts.get(text) ?? text)),
    );
    const { shortId, title } = namesOf(id, first.tree);
    return {
      label: `${shortId || id} (${title})`,
      shortId: shortId || id,
      session: first.report.name,
      isTest: versions.some(hasOwnVerdict),
      statuses: [...new Set(versions.map(({ result }) => result))],
      slots: first.report.expectsPass ? [] : slots,
    };
  });
}

function flakyTest({ label, shortId, session, statuses }: Series, isAlone: boolean): Problem {
  const hint = [
    `Find out why, or put this under comparison_config${isAlone ? '' : ` > sessions > ${session}`} > allow:`,
    `- test: '${shortId}'`,
    `  results: [${statuses
      .filter((status) => STATUS_ORDER.includes(status))
      .sort()
      .join(', ')}]`,
    '  reason: # why it varies',
  ];
  return error(`the status of ${label} varies: ${statuses.join(', ')}`, { hint: hint.join('\n') });
}

function unruledText({ label }: Series, [first = [], ...others]: Slot): Problem {
  const odd =
    [first, ...others].flat().find((text) => ![first, ...others].every((texts) => texts.includes(text))) ?? first[0];
  const hint = `Such as: ${clip(odd ?? '', 300)}\nAdd it to ignore_messages, write a rule for it, or allow the test.`;
  return error(`the text of ${label} varies in a way that no rule may hide`, { hint });
}

/** Rules for the text that varies, and problems for what no rule may or can hide. */
export function studyVariation(samples: readonly Sample[]): { rules: SuggestedRule[]; problems: Problem[] } {
  const sessions = [...groupBy(samples.flat(), ({ report }) => report.name).values()];
  const series = sessions.flatMap(seriesOf);
  const held = series
    .filter(({ statuses }) => statuses.length === 1)
    .flatMap((owner) => owner.slots.map((slot) => ({ owner, slot })));
  const moving = held.filter(({ slot }) => varies(slot));

  const { rules, left } = learnRules(
    moving.map(({ slot }) => slot),
    {
      sessionIds: samples.flat().map(({ report }) => report.id),
      isAllNoise: true,
      steady: () => held.map(({ slot }) => slot).filter((slot) => !varies(slot)),
    },
  );

  const flaky = series
    .filter(({ statuses, isTest }) => isTest && statuses.length > 1)
    .map((test) => flakyTest(test, sessions.length === 1));
  const unruled = moving.flatMap(({ owner }, index) =>
    varies(left[index] ?? []) ? unruledText(owner, left[index] ?? []) : [],
  );
  return { rules, problems: [...flaky, ...unruled] };
}
