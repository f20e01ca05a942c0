import { UUID } from '../diagnosis/evidence/value-shapes.js';
import type { SuiteTree } from '../inferno/tree.js';
import type { StoredResult } from '../inferno/types.js';
import { rulesAsYaml } from '../script/add-rules.js';
import { substitution } from '../script/ruby-regex/substitution.js';
import type { Fields } from '../script/script.js';
import { groupBy } from '../support/lists.js';
import { mapTexts } from '../support/values.js';
import { compare, type Comparison, type Row } from './compare.js';
import { differencesOf } from './differences.js';
import { judgeRow } from './gate/other-failure.js';
import { comparedItems, comparedParts } from './items.js';
import { learnRules, shownSlots, varies, type Slot, type SuggestedRule } from './noise/learn-rules.js';

export const UUID_RULE = { pattern: `/${UUID.pattern}/`, replacement: '<UUID>' };

/** One result's texts, by part and tag. `versions` has the result from each run. */
export function slotsOf(versions: readonly StoredResult[], fields: Fields): Slot[] {
  return comparedParts(fields).flatMap((part) => {
    const runs = versions.map((result) => groupBy(comparedItems(result, part), ({ tag }) => tag));
    const tags = new Set(runs.flatMap((byTag) => [...byTag.keys()]));
    return [...tags].map((tag) => runs.map((byTag) => (byTag.get(tag) ?? []).map(({ text }) => text)));
  });
}

/** The rules that a second run would teach, if nothing but the session's id changed in it. */
export function rulesForSession(results: readonly StoredResult[], fields: Fields, id: string): SuggestedRule[] {
  const otherId = id.replace(/./g, (letter) => (letter === 'x' ? 'y' : 'x'));
  const slots = results.flatMap((result) =>
    slotsOf([result, mapTexts(result, (text) => text.replaceAll(id, otherId))], fields),
  );
  const steady = (): Slot[] => slots.filter((slot) => !varies(slot));
  return learnRules(slots.filter(varies), { sessionIds: [id], isAllNoise: false, steady }).rules;
}

/** Rules for the differences that look like noise, and the ids of the results that then match. */
export function suggestRules(
  comparison: Comparison,
  sessionIds: string[],
): { rules: SuggestedRule[]; cured: Set<string> } {
  const { rows, options, show } = comparison;
  const slotsIn = (some: Row[]): Slot[] =>
    shownSlots(
      some.flatMap(({ expected, actual }) => (expected && actual ? slotsOf([expected, actual], options.fields) : [])),
      show,
    );
  const drifted = rows.filter(
    (row) => !row.same && row.expected?.result === row.actual?.result && judgeRow(row, comparison).news.length === 0,
  );
  const none = { rules: [], cured: new Set<string>() };

  try {
    const steady = (): Slot[] => slotsIn(rows.filter(({ same }) => same));
    const { rules } = learnRules(slotsIn(drifted), { sessionIds, isAllNoise: false, steady });
    if (rules.length === 0) return none;

    const side = (name: 'expected' | 'actual'): StoredResult[] => drifted.flatMap((row) => row[name] ?? []);
    const added = rules.map(({ pattern, replacement }) => substitution(pattern, replacement));
    const after = compare(side('expected'), side('actual'), { ...options, rules: [...options.rules, ...added] });
    return { rules, cured: new Set(after.rows.filter(({ same }) => same).map(({ id }) => id)) };
  } catch {
    return none; // Text that makes a regex time out gets no suggestion; the verdict stands.
  }
}

/** A comparison's differences, with the rules that remove those that are noise. */
export function explainComparison(comparison: Comparison, sessionIds: string[], tree?: SuiteTree) {
  const { rules, cured } = suggestRules(comparison, sessionIds);
  const differences = differencesOf(comparison, tree).map((difference) => ({
    ...difference,
    isNoise: cured.has(difference.id),
  }));
  return { differences, suggestedRules: rulesAsYaml(rules) };
}
