// Which other test a test depended on, where that one did not pass.
import { groupBy } from '../../support/lists.js';
import { INCLUDES, type Exchange } from './exchange.js';
import {
  asksForInput,
  blamesEarlierTest,
  hasOtherType,
  missingElementsIn,
  resourceIn,
  saysNoneFound,
  saysNoRequestMade,
  searchedValueIn,
  termsIn,
  typeNotFoundIn,
} from './kit-messages.js';
import {
  blankInputsOf,
  didNotPass,
  firstSearchOfGroup,
  groupTypeOf,
  hasPassed,
  wasServed,
  type TestFacts,
} from './suite-tests.js';

/** Keeps the first test under each key. */
function firstBy(tests: readonly TestFacts[], keysOf: (test: TestFacts) => readonly string[]): Map<string, TestFacts> {
  return new Map(tests.flatMap((test) => keysOf(test).map((key) => [key, test] as const)).reverse());
}

const firstOf = (keys: readonly string[], tests: ReadonlyMap<string, TestFacts>): TestFacts | undefined =>
  keys.map((key) => tests.get(key)).find(Boolean);

/** The resource types in its parameters, as in `_revinclude=Provenance:target` and `_has:Location:…`. */
const typesInQuery = ({ query }: Exchange): string[] =>
  [...query]
    .flatMap(([name, value]) => (INCLUDES.includes(name) ? value : name).split(':'))
    .filter((part) => /^[A-Z]/.test(part));

const typesAskedFor = (exchange: Exchange): string[] => [exchange.resourceType ?? [], typesInQuery(exchange)].flat();

const titleTermsOf = ({ runnable }: TestFacts): string[] => runnable?.title.match(/\w+/g) ?? [];

/** The types that a test was to bring along with `_include` or `_revinclude`. The target of an `_include` is only in its words. */
function typesToInclude(test: TestFacts): string[] {
  const last = test.exchanges.at(-1);
  if (!last?.features.some((feature) => INCLUDES.includes(feature))) return [];
  const notFound = typeNotFoundIn(test.summary);
  const named = [...typesInQuery(last), ...titleTermsOf(test)].filter((type) => type !== last.resourceType);
  return notFound ? [notFound, ...named] : named;
}

/** It looked for its group's own type first, and got an error or nothing. */
const failedFirstSearch = (test: TestFacts): boolean =>
  firstSearchOfGroup(test) === test && (saysNoneFound(test.summary) || test.failedExchange === test.exchanges[0]);

/** The test before it in its group that was to send a request: the first that did, or else the first that did not pass. */
function senderFor(test: TestFacts): TestFacts | undefined {
  const before = test.group.slice(0, test.group.indexOf(test));
  return before.find(({ exchanges }) => exchanges.length > 0) ?? before.find(didNotPass);
}

export class TestLinks {
  private readonly position: Map<TestFacts, number>;
  private readonly resourceTypes: Set<string>;
  /** Each gives a test that did not pass: by a resource that it found invalid, by that one's type, and so on. */
  private readonly foundInvalid: Map<string, TestFacts>;
  private readonly foundInvalidType: Map<string, TestFacts>;
  private readonly foundUnreadable: Map<string, TestFacts>;
  private readonly foundTypeMissing: Map<string, TestFacts>;
  private readonly failedToInclude: Map<string, TestFacts>;
  /** By the name of an output: the tests that declare it and did not pass. */
  private readonly failedToOutput: Map<string, { test: TestFacts }[]>;
  private readonly previous: Map<TestFacts, TestFacts | undefined>;

  /** `tests` are in the suite's order. */
  constructor(tests: readonly TestFacts[]) {
    const failing = tests.filter(didNotPass);
    const invalidIn = ({ errors }: TestFacts): string[] => errors.flatMap(({ resource }) => resource ?? []);
    const working = tests.filter(hasPassed).flatMap(({ exchanges }) => exchanges.filter(wasServed));
    const workingTypes = new Set(working.map(({ resourceType }) => resourceType));

    this.position = new Map(tests.map((test, index) => [test, index]));
    this.resourceTypes = new Set(tests.flatMap(({ exchanges }) => exchanges.flatMap(typesAskedFor)));
    this.foundInvalid = firstBy(failing, invalidIn);
    this.foundInvalidType = firstBy(failing, (test) =>
      invalidIn(test).map((resource) => resource.replace(/\/.*/s, '')),
    );
    this.foundUnreadable = firstBy(failing, ({ failedExchange: failed }) =>
      failed?.resource && !wasServed(failed) ? [failed.resource] : [],
    );
    this.foundTypeMissing = firstBy(failing.filter(failedFirstSearch), (test) =>
      [groupTypeOf(test) ?? []].flat().filter((type) => !workingTypes.has(type)),
    );
    this.failedToInclude = firstBy(failing, typesToInclude);
    const outputs = failing.flatMap((test) => test.runnable?.outputs.map(({ name }) => ({ name, test })) ?? []);
    this.failedToOutput = groupBy(outputs, ({ name }) => name);
    const isNear = (a: TestFacts, b?: TestFacts): boolean => a.runnable?.parent?.parent === b?.runnable?.parent?.parent;
    this.previous = new Map(
      failing.map((test, index) => [test, isNear(test, failing[index - 1]) ? failing[index - 1] : undefined]),
    );
  }

  /** The test whose cause this one shares. A test with errors of its own has none. */
  sourceOf(test: TestFacts): TestFacts | undefined {
    if (test.errors.length > 0 || test.result.result === 'cancel') return undefined;
    const source = test.exchanges.length > 0 ? this.afterRequests(test) : this.withoutRequests(test);
    return source === test ? undefined : source;
  }

  private typesNamedBy({ summary }: TestFacts): string[] {
    return termsIn(summary).filter((term) => this.resourceTypes.has(term));
  }

  private afterRequests(test: TestFacts): TestFacts | undefined {
    const failed = test.failedExchange;
    const last = failed ?? test.exchanges.at(-1);
    // A test that follows references validates their targets silently, and skips if one is invalid.
    const reads = test.result.result === 'skip' ? test.exchanges.filter(({ resource }) => resource) : [];
    const mistyped = hasOtherType(test.summary) ? [resourceIn(test.summary) ?? ''] : [];
    const invalidResource = firstOf([...reads.map(({ resource = '' }) => resource), ...mistyped], this.foundInvalid);

    const asked = [...(last ? [last] : []), ...reads.filter((read) => !wasServed(read))];
    const types = [...asked.flatMap(typesAskedFor), ...this.typesNamedBy(test)];
    const missingType = firstSearchOfGroup(test) === test ? undefined : firstOf(types, this.foundTypeMissing);

    const typesRead = failed ? [] : reads.map(({ resourceType = '' }) => resourceType);
    // A kit searches by, or wants included, what a resource refers to.
    const wanted = failed ? [] : [searchedValueIn(test.summary) ?? [], ...(last?.query.values() ?? [])].flat();
    return (
      invalidResource ??
      firstOf(wanted, this.foundUnreadable) ??
      missingType ??
      this.emptySearchBeforeInclude(test) ??
      firstOf(typesRead, this.foundInvalidType)
    );
  }

  /** A search has nothing to include when its group's first search has found no resource. */
  private emptySearchBeforeInclude(test: TestFacts): TestFacts | undefined {
    const firstSearch = this.failedBefore(test, firstSearchOfGroup(test));
    const foundNoneToInclude = !test.failedExchange && saysNoneFound(test.summary) && typesToInclude(test).length > 0;
    const hasNone = firstSearch && typeNotFoundIn(firstSearch.summary) === groupTypeOf(test);
    return foundNoneToInclude && hasNone ? firstSearch : undefined;
  }

  /** `source`, if it did not pass and comes before the test. */
  private failedBefore(test: TestFacts, source: TestFacts | undefined): TestFacts | undefined {
    const isEarlier = source && (this.position.get(source) ?? 0) < (this.position.get(test) ?? 0);
    return isEarlier && didNotPass(source) ? source : undefined;
  }

  /** For a test that skipped since it had no resources to look at: the one that should have got them. */
  private supplierOfResources(test: TestFacts): TestFacts | undefined {
    const types = this.typesNamedBy(test);
    const isOfOwnType = types.length === 0 || types.includes(groupTypeOf(test) ?? '');
    const firstSearch = firstSearchOfGroup(test);
    const ofOwnGroup = isOfOwnType && !asksForInput(test.summary) ? this.failedBefore(test, firstSearch) : undefined;
    const includer = isOfOwnType && firstSearch ? undefined : firstOf(types, this.failedToInclude);
    // An export's files are downloaded, not searched for.
    const download = test.group.filter(didNotPass).find(({ exchanges }) => exchanges.at(-1)?.interaction === 'other');
    // Where no test of the group asked the server, its first found nothing to ask about.
    const opener = !firstSearch && test.group[0] && saysNoneFound(test.group[0].summary) ? test.group[0] : undefined;
    return (
      ofOwnGroup ??
      this.failedBefore(test, saysNoneFound(test.summary) ? download : undefined) ??
      firstOf(types, this.foundTypeMissing) ??
      this.failedBefore(test, includer) ??
      this.failedBefore(test, opener)
    );
  }

  /** Several tests may declare an output, as all those of a group do with the group's. The last one has the final say. */
  private supplierOfInput(test: TestFacts): TestFacts | undefined {
    return [...termsIn(test.summary), ...blankInputsOf(test)]
      .map((input) => this.failedToOutput.get(input)?.findLast((source) => this.failedBefore(test, source.test))?.test)
      .find(Boolean);
  }

  private withoutRequests(test: TestFacts): TestFacts | undefined {
    const { summary, result } = test;
    // Some kits fail a test for want of a request, and others skip it.
    const sender = saysNoRequestMade(summary) ? this.failedBefore(test, senderFor(test)) : undefined;
    if (result.result !== 'skip') return sender;
    if (missingElementsIn(summary)) {
      // A test that failed half-way did not gather all the resources that there are.
      const firstSearch = this.failedBefore(test, firstSearchOfGroup(test));
      return firstSearch?.result.result === 'skip' ? undefined : firstSearch;
    }

    return (
      this.supplierOfInput(test) ??
      this.supplierOfResources(test) ??
      (blamesEarlierTest(summary) ? this.previous.get(test) : undefined) ??
      sender
    );
  }
}
