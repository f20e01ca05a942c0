// What differs between several runs of one script on one server.
import { allowedIds, hasOwnVerdict } from '../comparer/allow.js';
import { learnRules, varies, type Slot, type SuggestedRule } from '../comparer/noise/learn-rules.js';
import { slotsOf } from '../comparer/suggest-rules.js';
import { namesOf } from '../inferno/tree.js';
import { byRunnable } from '../inferno/types.js';
import { groupBy } from '../support/lists.js';
import { error, type Problem } from '../support/problem.js';
import { clip } from '../support/text.js';
import { allowEntry } from './allow-entry.js';
import type { SessionVerdict } from './session-comparison.js';

/** The sessions of one run. */
export type Sample = readonly SessionVerdict[];

interface Series {
  readonly label: string;
  readonly isTest: boolean;
  readonly statuses: readonly string[];
  readonly slots: readonly { readonly texts: Slot; readonly areMessages: boolean }[];
  /** The lines of an entry that allows it. */
  readonly allowing: (reason: string) => string;
}

const ONLY_MESSAGES = { resultMessage: false, requests: false, io: false };

/** Each result of a session, through all the runs. Those that were allowed in a run are left out. */
function seriesOf(runs: readonly SessionVerdict[], sessions: readonly unknown[]): Series[] {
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
    const slots = [
      { ...fields, ...ONLY_MESSAGES },
      { ...fields, messages: false },
    ].flatMap((some) =>
      slotsOf(versions, some).map((slot) => ({
        texts: slot.map((texts, run) => texts.map((text) => counted[run]?.texts.get(text) ?? text)),
        areMessages: some.messages,
      })),
    );
    const present = counted.flatMap(({ results }) => results.get(id) ?? []);
    const { shortId, title } = namesOf(id, first.tree);
    return {
      label: `${shortId || id} (${title})`,
      allowing: (reason) =>
        allowEntry(present, { reason }, { sessions }, { name: first.report.name, tree: first.tree }).join('\n'),
      isTest: versions.some(hasOwnVerdict),
      statuses: [...new Set(versions.map(({ result }) => result))],
      slots: first.report.expectsPass ? [] : slots,
    };
  });
}

const flakyTest = ({ label, statuses, allowing }: Series): Problem =>
  error(`the status of ${label} varies: ${statuses.join(', ')}`, {
    hint: `Find out why, or ${allowing('Its status varies from run to run.')}`,
  });

/** `ignore_messages` does not touch a result message. */
function unruledText({ label, allowing }: Series, [first = [], ...others]: Slot, areMessages: boolean): Problem {
  const example =
    [first, ...others].flat().find((text) => ![first, ...others].every((texts) => texts.includes(text))) ?? first[0];
  const way = areMessages ? 'Add its steady words to ignore_messages' : 'Make it steady on your server';
  const hint = `Such as: ${clip(example ?? '', 300)}\n${way}, or ${allowing('Its text varies from run to run.')}`;
  return error(`the text of ${label} varies in a way that no rule may hide`, { hint });
}

/** Rules for the text that varies, and problems for what no rule may or can hide. */
export function studyVariation(samples: readonly Sample[]): { rules: SuggestedRule[]; problems: Problem[] } {
  const sessions = [...groupBy(samples.flat(), ({ report }) => report.name).values()];
  const series = sessions.flatMap((runs) => seriesOf(runs, sessions));
  const slots = series
    .filter(({ statuses }) => statuses.length === 1)
    .flatMap((owner) => owner.slots.map(({ texts, areMessages }) => ({ owner, slot: texts, areMessages })));
  const moving = slots.filter(({ slot }) => varies(slot));

  const { rules, left } = learnRules(
    moving.map(({ slot }) => slot),
    {
      sessionIds: samples.flat().map(({ report }) => report.id),
      isAllNoise: true,
      steady: () => slots.map(({ slot }) => slot).filter((slot) => !varies(slot)),
    },
  );

  const flaky = series.filter(({ statuses, isTest }) => isTest && statuses.length > 1).map(flakyTest);
  const unruled = moving.flatMap(({ owner, areMessages }, index) =>
    varies(left[index] ?? []) ? unruledText(owner, left[index] ?? [], areMessages) : [],
  );
  return { rules, problems: [...flaky, ...unruled] };
}
