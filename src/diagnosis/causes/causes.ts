// Puts each test that did not pass under one cause. Tests share a cause when one fix would serve them all.
import type { SuiteTree } from '../../inferno/tree.js';
import type { StoredResult } from '../../inferno/types.js';
import { hashOf } from '../../support/hash.js';
import { groupBy } from '../../support/lists.js';
import { listed, plural } from '../../support/text.js';
import { briefOf, faultOf } from '../evidence/brief.js';
import type { Evidence } from '../evidence/evidence.js';
import { templateOf } from '../evidence/issue.js';
import { headerNamedIn, saysNoneFound } from '../evidence/kit-messages.js';
import { TestLinks } from '../evidence/links.js';
import { didNotPass, type TestFacts } from '../evidence/suite-tests.js';
import { exportNeedOf } from './export-needs.js';
import { Features } from './features.js';
import { inputNeedOf, wasInterrupted } from './input-needs.js';
import { code, groupTitleOf, shortIdOf, type FixKind, type Need, type Proof } from './need.js';
import { refusedAuthorization } from './oauth-needs.js';
import { refusalNeedOf } from './request-needs.js';
import { invalidNeeds, missingElementsNeedOf, nothingFoundNeedOf } from './resource-needs.js';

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
  readonly proof?: Proof;
}

/** What is known beside the results. */
export interface Knowledge {
  readonly baseline?: readonly StoredResult[];
  /** What follow-up requests showed. */
  readonly shown?: ReadonlyMap<TestFacts, Need>;
  /** Why the script stopped before its end. */
  readonly stop?: Need;
}

/** For tests that say the same but for their names and values, or that miss the same header. */
function inItsOwnWords(test: TestFacts): Need {
  const { summary, errors, exchanges, result } = test;
  const [error] = errors;
  const isRepeated = error?.text.includes(summary.text.slice(-30));
  const words = [...(isRepeated ? [] : [summary]), ...errors.slice(0, 1)].map(briefOf).join(' ');
  const detail = words || `${shortIdOf(test)} ended as ${result.result}, and gave no reason`;
  const header = headerNamedIn(summary);
  const title = (tests: readonly TestFacts[]): string => {
    const others = header ? 0 : new Set(tests.map((other) => other.summary.wording)).size - 1;
    const request = tests.length === 1 ? exchanges.at(-1)?.shown : undefined;
    const similar = others > 0 ? `, with ${plural(others, 'similar message')}` : '';
    return `${detail} (${request ? code(request) : `in ${listed(tests.map(groupTitleOf), 2)}`}${similar})`;
  };
  if (header) return { id: `header-${header}`, kind: 'defect', title };

  const wording = result.result === 'error' ? summary.sentences[0] : templateOf(summary);
  const key = JSON.stringify([result.result, words ? wording : test.runnable?.title, error && faultOf(error)]);
  const foundNothing =
    result.result === 'skip'
      ? exchanges.length === 0 || saysNoneFound(summary)
      : exchanges.length === 0 && saysNoneFound(summary);
  const firstWords = templateOf(summary).split(' ').slice(0, 5);
  const id = [result.result, ...firstWords, hashOf(key).slice(0, 4)].join('-').toLowerCase();
  return { id, variant: key, kind: foundNothing ? 'unknown' : 'defect', title, detail, isOwnWords: true };
}

/** The first rule that fits decides. */
function needFinder({ tests, addresses }: Evidence, tree: SuiteTree, { baseline = [], shown, stop }: Knowledge) {
  const features = new Features(tests);
  const invalidNeedOf = invalidNeeds(tests.filter(didNotPass), baseline);

  const outputs = new Set(tree.all.flatMap((runnable) => runnable.outputs.map(({ name }) => name)));
  return (test: TestFacts): Need =>
    shown?.get(test) ??
    (wasInterrupted(test) ? stop : undefined) ??
    invalidNeedOf(test) ??
    refusedAuthorization(test) ??
    inputNeedOf(test, outputs) ??
    exportNeedOf(test) ??
    refusalNeedOf(test, features, addresses.urls[0]) ??
    missingElementsNeedOf(test) ??
    nothingFoundNeedOf(test) ??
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

function causeOf(id: string, members: readonly Member[]): Cause[] {
  // Where only tests that depend on another are left, that one still speaks for them.
  const own = members.filter(({ source }) => !source);
  const speakers = (own.length > 0 ? own : members).map(({ test, need, source = test }) => ({ test: source, need }));
  const first =
    speakers.find(({ test, need }) => test === need.shownBy) ??
    speakers.find(({ test }) => test.exchanges.length > 0) ??
    speakers[0];
  if (!first) return [];
  const { kind, title, proof } = first.need;
  const tests = [...new Set([first, ...speakers].map(({ test }) => test))];
  return [{ id, kind, title: title(tests), members, example: first.test, proof }];
}

/** The cause as some of its tests have it, such as those that got worse. Nothing, if it has none of them. */
export function narrowed(cause: Cause, isWanted: (test: TestFacts) => boolean): Cause[] {
  const members = cause.members.filter(({ test }) => isWanted(test));
  return members.length === cause.members.length ? [cause] : causeOf(cause.id, members);
}

/** `evidence` is of redacted results, since titles quote and shorten them. */
export function causesOf(evidence: Evidence, tree: SuiteTree, knowledge: Knowledge = {}): Cause[] {
  const { tests, links } = evidence;
  const needOf = needFinder(evidence, tree, knowledge);
  const [roots, needs] = [new Map<TestFacts, TestFacts>(), new Map<TestFacts, Need>()];
  const members = tests.filter(didNotPass).map((test): Member => {
    const root = rootOf(test, links, roots);
    const need = needs.get(root) ?? needOf(root);
    needs.set(root, need);
    return { test, need, source: root === test ? undefined : root };
  });
  return [...groupBy(members, ({ need }) => asFileName(need.id))].flatMap(([id, alike]) => {
    const variants = [...groupBy(alike, ({ need }) => need.variant ?? '')];
    return variants.flatMap(([variant, own]) =>
      causeOf(variants.length > 1 ? `${id}-${hashOf(variant).slice(0, 4)}` : id, own),
    );
  });
}

/** An id names a file, and is part of an address. */
const asFileName = (id: string): string =>
  id
    .replace(/[^\w.]+/g, '-')
    .replace(/\.{2,}/g, '.')
    .slice(0, 100)
    .replace(/[-.]+$/, '');
