// Puts each test that did not pass under one cause. Tests share a cause when one fix would serve them all.
import type { SuiteTree } from '../../inferno/tree.js';
import type { StoredResult } from '../../inferno/types.js';
import { hashOf } from '../../support/hash.js';
import { groupBy } from '../../support/lists.js';
import { listed, plural } from '../../support/text.js';
import { briefOf, faultOf } from '../evidence/brief.js';
import type { Evidence } from '../evidence/evidence.js';
import { templateOf } from '../evidence/issue.js';
import { saysNoneFound } from '../evidence/kit-messages.js';
import { TestLinks } from '../evidence/links.js';
import { didNotPass, suiteTests, type TestFacts } from '../evidence/suite-tests.js';
import { Features } from './features.js';
import { inputNeedOf } from './input-needs.js';
import { groupTitleOf, type FixKind, type Need } from './need.js';
import { refusalNeedOf, wrongResultNeedOf } from './request-needs.js';
import { invalidNeeds, missingElementsNeedOf, missingResourcesNeedOf } from './resource-needs.js';

export interface Member {
  readonly test: TestFacts;
  readonly need: Need;
  /** For a test that only depended on another: the one that shows the fault itself. */
  readonly source?: TestFacts;
}

export interface Cause {
  readonly id: string;
  readonly kind: FixKind;
  /** What is wrong, and what to do where the results tell. */
  readonly title: string;
  /** In the suite's order. */
  readonly members: readonly Member[];
  /** The test that shows it best. */
  readonly example: TestFacts;
}

/** Tests that say the same but for their names and values. One that skips, or finds nothing to look at, wants data. */
function inItsOwnWords(test: TestFacts): Need {
  const { summary, errors, exchanges, result, runnable, id } = test;
  const [error] = errors;
  const isRepeated = error?.text.includes(summary.text.slice(-30));
  const words = [...(isRepeated ? [] : [summary]), ...errors.slice(0, 1)].map(briefOf).join(' ');
  const detail = words || `${runnable?.title ?? id} (${result.result})`;
  const title = (tests: readonly TestFacts[]): string => {
    const others = new Set(tests.map((other) => other.summary.wording)).size - 1;
    const request = tests.length === 1 ? exchanges.at(-1)?.name : undefined;
    const similar = others > 0 ? `, with ${plural(others, 'similar message')}` : '';
    return `${detail} (${request ?? `in ${listed(tests.map(groupTitleOf), 3)}`}${similar})`;
  };
  const wording = result.result === 'error' ? summary.sentences[0] : templateOf(summary);
  const key = JSON.stringify([result.result, words ? wording : detail, error && faultOf(error)]);
  const wantsData = result.result === 'skip' || (exchanges.length === 0 && saysNoneFound(summary));
  return { key, kind: wantsData ? 'data' : 'defect', title, detail };
}

/** The first rule that fits decides. */
function needFinder(
  tests: readonly TestFacts[],
  { addresses }: Evidence,
  tree: SuiteTree,
  baseline: readonly StoredResult[],
) {
  const features = new Features(tests);
  const invalidNeedOf = invalidNeeds(tests.filter(didNotPass), baseline);
  const outputs = new Set(tree.all.flatMap((runnable) => runnable.outputs.map(({ name }) => name)));
  return (test: TestFacts): Need =>
    invalidNeedOf(test) ??
    inputNeedOf(test, outputs) ??
    refusalNeedOf(test, features, addresses.urls[0]) ??
    missingElementsNeedOf(test) ??
    missingResourcesNeedOf(test) ??
    wrongResultNeedOf(test, features) ??
    inItsOwnWords(test);
}

/** The end of a chain of links. Two tests that wait for each other end it too. */
function rootOf(test: TestFacts, links: TestLinks, roots: Map<TestFacts, TestFacts>): TestFacts {
  if (!roots.has(test)) {
    roots.set(test, test);
    const source = links.sourceOf(test);
    if (source) roots.set(test, rootOf(source, links, roots));
  }
  return roots.get(test) ?? test;
}

function causeOf(members: readonly Member[]): Cause[] {
  // Where only tests that depend on another are left, that one still speaks for them.
  const own = members.filter(({ source }) => !source);
  const speakers = (own.length > 0 ? own : members).map(({ test, need, source = test }) => ({ test: source, need }));
  const first = speakers.find(({ test }) => test.exchanges.length > 0) ?? speakers[0];
  if (!first) return [];
  const tests = [...new Set([first, ...speakers].map(({ test }) => test))];
  return [
    { id: hashOf(first.need.key), kind: first.need.kind, title: first.need.title(tests), members, example: first.test },
  ];
}

/** The cause as some of its tests have it, such as those that got worse. Nothing, if it has none of them. */
export function narrowed(cause: Cause, isWanted: (test: TestFacts) => boolean): Cause[] {
  const members = cause.members.filter(({ test }) => isWanted(test));
  return members.length === cause.members.length ? [cause] : causeOf(members);
}

/** In the order of their first tests. `evidence` is of redacted results, since titles quote and shorten them. */
export function causesOf(evidence: Evidence, tree: SuiteTree, baseline: readonly StoredResult[] = []): Cause[] {
  const tests = suiteTests(evidence, tree);
  const [links, needOf] = [new TestLinks(tests), needFinder(tests, evidence, tree, baseline)];
  const [roots, needs] = [new Map<TestFacts, TestFacts>(), new Map<TestFacts, Need>()];
  const members = tests.filter(didNotPass).map((test): Member => {
    const root = rootOf(test, links, roots);
    const need = needs.get(root) ?? needOf(root);
    needs.set(root, need);
    return { test, need, source: root === test ? undefined : root };
  });
  return [...groupBy(members, ({ need }) => need.key).values()].flatMap(causeOf);
}
