import type { SuiteTree } from '../inferno/tree.js';
import type { StoredResult } from '../inferno/types.js';
import { substitution } from '../ruby-regex/substitution.js';
import { rulesAsYaml } from '../script/add-rules.js';
import type { Fields } from '../script/script.js';
import { escapeRegex } from '../support/encodings.js';
import { groupBy } from '../support/values.js';
import { compare, type Comparison, type Row } from './compare.js';
import { differencesOf } from './differences.js';
import { comparedParts, itemsOf } from './items.js';
import { learnRules, shownSlots, type Slot, type SuggestedRule } from './noise/learn.js';
import { isOtherFailure } from './other-failure.js';
import { UUID } from './noise/spans.js';

export const UUID_RULE = { pattern: `/${UUID.pattern}/`, replacement: '<UUID>' };

/** One result's texts, by part and tag. `versions` has the result from each run. */
export function slotsOf(versions: readonly StoredResult[], fields: Fields): Slot[] {
  return comparedParts(fields).flatMap((part) => {
    const runs = versions.map((result) => groupBy(itemsOf(result, part), ({ tag }) => tag));
    const tags = new Set(runs.flatMap((byTag) => [...byTag.keys()]));
    return [...tags].map((tag) => runs.map((byTag) => (byTag.get(tag) ?? []).map(({ text }) => text)));
  });
}

/** A session id looks like any word, so its rule takes the text before it as well. */
export function sessionIdRules(texts: Iterable<string>, sessionIds: string[]): SuggestedRule[] {
  const contexts = new Set<string>();
  for (const text of texts) {
    for (const id of sessionIds) {
      for (const before of text.split(id).slice(0, -1)) contexts.add(/\w*\W{1,3}$/.exec(before.slice(-24))?.[0] ?? '');
    }
  }
  return [...contexts].slice(0, 10).map((context) => ({
    pattern: `/${context ? `(?<=${escapeRegex(context).replaceAll('\n', '\\n')})` : '\\A'}[0-9A-Za-z]{8,11}(?!\\w)/`,
    replacement: '<SESSION_ID>',
  }));
}

/** Rules for the differences that look like noise, and the ids of the results that then match. */
export function suggestRules(
  { rows, options, show }: Comparison,
  sessionIds: string[],
): { rules: SuggestedRule[]; cured: Set<string> } {
  const slotsIn = (some: Row[]): Slot[] =>
    shownSlots(
      some.flatMap(({ expected, actual }) => (expected && actual ? slotsOf([expected, actual], options.fields) : [])),
      show,
    );
  const drifted = rows.filter(
    (row) => !row.same && row.expected?.result === row.actual?.result && !isOtherFailure(row),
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
