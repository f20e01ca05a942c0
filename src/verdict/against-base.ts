// A baseline compared with the base branch's, as a run is with its baseline.
import { compare, secretsOfBoth } from '../comparer/compare.js';
import { differencesOf } from '../comparer/differences.js';
import { allPassing } from '../comparer/expect-pass.js';
import { isWorse } from '../comparer/kinds.js';
import { withoutIgnored } from '../comparer/prepare.js';
import { followRenames } from '../comparer/renames.js';
import { testedWithIn, toolChange } from '../comparer/tested-with.js';
import { causesOf } from '../diagnosis/causes/causes.js';
import type { SuiteTree } from '../inferno/tree.js';
import { byRunnable, recordsFindings, type StoredResult } from '../inferno/types.js';
import { runStartedIn, type Fields, type Script, type SessionSpec } from '../script/script.js';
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
    fields: { ...fields, findings: recordsFindings(base) },
    rules,
    tools: toolChange(testedWithIn(base), testedWithIn(here)),
    ...secretsOfBoth(base, here),
  });

/** What one side holds a session's tests to. */
export interface Held {
  readonly results: readonly StoredResult[];
  /** Under `expect: pass`, which says nothing of groups, optional tests or texts. */
  readonly isOnlyPasses?: boolean;
}

/** A pass for each required test that the script's steps run in the session. */
export function passesExpected({ steps }: Script, { name }: SessionSpec, tree: SuiteTree): Held {
  const runs = steps.flatMap((step) => runStartedIn(name, step) ?? []);
  const started = runs.flatMap(({ runnable }) => tree.matching(runnable.text));
  return { results: allPassing([], new Set(), [...new Set(started)], tree), isOnlyPasses: true };
}

/** Beside `expect: pass`, only the tests that the base holds to a pass can be compared, and an omitted one meets that. */
function onlyPasses(base: Held, here: Held): [StoredResult[], StoredResult[]] {
  const now = byRunnable(here.results);
  const ids = base.results.flatMap(({ test_id: id, result }) => (id && result === 'pass' ? id : []));
  const statusHere = (id: string): string | undefined => {
    const status = now.get(id)?.result;
    return status === 'omit' && base.isOnlyPasses ? 'pass' : status;
  };
  return [
    ids.map((id) => ({ test_id: id, result: 'pass' })),
    ids.flatMap((id) => [statusHere(id) ?? []].flat().map((result) => ({ test_id: id, result }))),
  ];
}

/** An expected file has no requests, so the causes come from the run, for the tests that stand as the baseline says. */
export function compareWithBase(
  onBase: Held,
  { stored = [], evidence, answers, tree, report }: SessionVerdict,
  script: Script,
  usual: Fields,
): AgainstBase | undefined {
  const spec = script.sessions.find(({ name }) => name === report.name);
  const heldHere: Held = spec?.expectsPass ? passesExpected(script, spec, tree) : { results: stored };
  const held = { ...onBase, results: followRenames(onBase.results, heldHere.results) };
  const [base, here] =
    (held.isOnlyPasses ?? heldHere.isOnlyPasses)
      ? onlyPasses(held, heldHere)
      : [withoutIgnored(held.results, spec), withoutIgnored(stored, spec)];
  const differences = differencesOf(compareFiles(base, here, { ...usual, ...spec?.fields }, script.rules), tree);
  if (differences.length === 0) return undefined;

  const changedSince = new Set(report.differences.filter(isWorse).map(({ id }) => id));
  const causes = report.outage ? [] : causesOf(evidence, tree, { baseline: base, shown: answers.needs });
  return {
    differences: withCauses(differences, causes, tree).map((difference) =>
      changedSince.has(difference.id) ? { ...difference, cause: undefined, failedRequest: undefined } : difference,
    ),
    score: scoreOf(heldHere.results, tree),
    scoreBefore: scoreOf(held.results, tree),
  };
}

/** For two files alone, with no suite. */
export const countWorse = (base: readonly StoredResult[], here: readonly StoredResult[], fields: Fields): number =>
  differencesOf(compareFiles(followRenames(base, here), here, fields, [])).filter(
    (difference) => isWorse(difference) && !difference.foldedUnder,
  ).length;
