// A baseline compared with the base branch's, as a run is with its baseline.
import { causesOf } from '../diagnosis/causes/causes.js';
import { compare, secretsOfBoth } from '../comparer/compare.js';
import { differencesOf } from '../comparer/differences.js';
import { isWorse } from '../comparer/kinds.js';
import { withoutIgnored } from '../comparer/prepare.js';
import { testedWithIn, toolChange } from '../comparer/tested-with.js';
import type { StoredResult } from '../inferno/types.js';
import type { Fields, Script } from '../script/script.js';
import { withCauses } from './difference-causes.js';
import type { AgainstBase } from './report.js';
import type { SessionVerdict } from './session-comparison.js';
import { scoreOf } from './tests.js';

const compareFiles = (
  base: readonly StoredResult[],
  here: readonly StoredResult[],
  fields: Fields,
  rules: Script['rules'],
) =>
  compare(base, here, {
    fields,
    rules,
    tools: toolChange(testedWithIn(base), testedWithIn(here)),
    ...secretsOfBoth(base, here),
  });

/** An expected file has no requests, so the causes come from the run, for the tests that stand as the baseline says. */
export function compareWithBase(
  base: readonly StoredResult[],
  { stored = [], evidence, tree, report }: SessionVerdict,
  { sessions, rules }: Script,
  usual: Fields,
): AgainstBase | undefined {
  const spec = sessions.find(({ name }) => name === report.name);
  const comparison = compareFiles(
    withoutIgnored(base, spec),
    withoutIgnored(stored, spec),
    { ...usual, ...spec?.fields },
    rules,
  );
  const differences = differencesOf(comparison, tree);
  if (differences.length === 0) return undefined;

  const changedSince = new Set(report.differences.filter(isWorse).map(({ id }) => id));
  const causes = evidence && !report.outage ? causesOf(evidence, tree, base) : [];
  return {
    differences: withCauses(differences, causes, tree).map((difference) =>
      changedSince.has(difference.id) ? { ...difference, cause: undefined, failedRequest: undefined } : difference,
    ),
    score: scoreOf(stored, tree),
    scoreBefore: scoreOf(base, tree),
  };
}

/** For two files alone, with no suite. */
export const countWorse = (base: readonly StoredResult[], here: readonly StoredResult[], fields: Fields): number =>
  differencesOf(compareFiles(base, here, fields, [])).filter(
    (difference) => isWorse(difference) && !difference.foldedUnder,
  ).length;
