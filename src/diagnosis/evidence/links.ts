// Which other test a test depended on, where that one did not pass.
import { INCLUDES, type Exchange } from './exchange.js';
import {
  asksForInput,
  blamesEarlierTest,
  missingElementsIn,
  saysNoneFound,
  saysNoRequestMade,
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
  private readonly foundTypeMissing: Map<string, TestFacts>;
  private readonly failedToInclude: Map<string, TestFacts>;
  private readonly withheldOutput: Map<string, TestFacts>;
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
    this.foundTypeMissing = firstBy(failing.filter(failedFirstSearch), (test) =>
      [groupTypeOf(test) ?? []].flat().filter((type) => !workingTypes.has(type)),
    );
    this.failedToInclude = firstBy(failing, typesToInclude);
    this.withheldOutput = firstBy(failing, ({ runnable }) => runnable?.outputs.map(({ name }) => name) ?? []);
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

  /** A test that follows references validates their targets silently, and skips if one is invalid. */
  private afterRequests(test: TestFacts): TestFacts | undefined {
    const reads = test.result.result === 'skip' ? test.exchanges.filter(({ resource }) => resource) : [];
    const failed = test.failedExchange;
    const last = failed ?? test.exchanges.at(-1);
    const refusedReads = reads.filter((read) => !wasServed(read));
    const involved = [...(last ? [last] : []), ...refusedReads].flatMap(typesAskedFor).concat(this.typesNamedBy(test));
    return (
      firstOf(
        reads.map(({ resource = '' }) => resource),
        this.foundInvalid,
      ) ??
      (firstSearchOfGroup(test) === test ? undefined : firstOf(involved, this.foundTypeMissing)) ??
      (failed
        ? undefined
        : firstOf(
            reads.map(({ resourceType = '' }) => resourceType),
            this.foundInvalidType,
          ))
    );
  }

  private withoutRequests(test: TestFacts): TestFacts | undefined {
    const earlier = (source: TestFacts | undefined): TestFacts | undefined =>
      source && didNotPass(source) && (this.position.get(source) ?? 0) < (this.position.get(test) ?? 0)
        ? source
        : undefined;
    // Some kits fail a test for want of a request, and others skip it.
    const sender = saysNoRequestMade(test.summary) ? earlier(senderFor(test)) : undefined;
    if (test.result.result !== 'skip') return sender;

    const firstSearch = earlier(firstSearchOfGroup(test));
    // A test that failed half-way did not gather all the resources that there are.
    if (missingElementsIn(test.summary)) return firstSearch?.result.result === 'fail' ? firstSearch : undefined;

    const types = this.typesNamedBy(test);
    const isOfOwnType = types.length === 0 || types.includes(groupTypeOf(test) ?? '');
    // Where no test of the group asked the server, its first found nothing to ask about.
    const opener = firstSearchOfGroup(test) ? undefined : earlier(test.group[0]);
    return (
      earlier(firstOf([...termsIn(test.summary), ...blankInputsOf(test)], this.withheldOutput)) ??
      (isOfOwnType && firstSearch && !asksForInput(test.summary) ? firstSearch : undefined) ??
      firstOf(types, this.foundTypeMissing) ??
      (isOfOwnType && firstSearchOfGroup(test) ? undefined : earlier(firstOf(types, this.failedToInclude))) ??
      (opener && saysNoneFound(opener.summary) ? opener : undefined) ??
      (blamesEarlierTest(test.summary) ? this.previous.get(test) : undefined) ??
      sender
    );
  }
}
