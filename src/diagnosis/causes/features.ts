// Which feature of a request, such as a search parameter, is to blame for a test that did not pass.
import { CHAINING, INCLUDES, POST_SEARCH, REVERSE_CHAINING, type Exchange } from '../evidence/exchange.js';
import { faultyRequestOf, unmatchedParameterOf } from '../evidence/faulty-request.js';
import { byResourceType, didNotPass, hasPassed, wasServed, type TestFacts } from '../evidence/suite-tests.js';
import { commonestOf } from './need.js';

/** The features that some requests used, for each resource type and in all. */
class UsedFeatures {
  readonly all: ReadonlySet<string>;
  private readonly byType: Map<string, Set<string>>;

  constructor(exchanges: readonly Exchange[]) {
    const searches = exchanges.filter(({ interaction }) => interaction === 'search');
    const featuresOf = (some: readonly Exchange[]): Set<string> => new Set(some.flatMap(({ features }) => features));
    this.all = featuresOf(searches);
    this.byType = new Map([...byResourceType(searches)].map(([type, own]) => [type, featuresOf(own)]));
  }

  /** Where no search of the type worked, only a feature that worked for no type stands out. */
  lackedBy({ resourceType = '', features }: Exchange): string[] {
    const used = this.byType.get(resourceType) ?? (this.byType.size > 0 ? this.all : undefined);
    return used ? features.filter((feature) => !used.has(feature)) : [];
  }
}

/** The parameter whose value a search result did not have. */
function unmatchedIn(test: TestFacts): string | undefined {
  const [faulty] = test.exchanges.length > 0 ? faultyRequestOf(test).candidates : [];
  return faulty && unmatchedParameterOf(test, faulty);
}

export class Features {
  private readonly served: UsedFeatures;
  private readonly passed: UsedFeatures;
  private readonly unmatched: ReadonlySet<string | undefined>;
  private readonly commonest: ReturnType<typeof commonestOf>;

  constructor(tests: readonly TestFacts[]) {
    const servedIn = (some: readonly TestFacts[]): Exchange[] =>
      some.flatMap((test) =>
        test.exchanges.filter(
          (exchange) => wasServed(exchange) && (hasPassed(test) || exchange !== test.failedExchange),
        ),
      );
    this.served = new UsedFeatures(servedIn(tests));
    this.passed = new UsedFeatures(servedIn(tests.filter(hasPassed)));
    this.unmatched = new Set(tests.filter(didNotPass).map(unmatchedIn));
    this.commonest = commonestOf(tests.filter(didNotPass).map((test) => this.suspectsOf(test)));
  }

  /** Whether a passing test used it, with any resource type. */
  works(feature: string): boolean {
    return this.passed.all.has(feature);
  }

  /** Of several suspects, it is the one that the most failing tests have. */
  blamedBy(test: TestFacts): string | undefined {
    return this.commonest(this.suspectsOf(test));
  }

  /** A refusal is disproved by any request that was served. A wrong result is disproved only by a test that passed. */
  private suspectsOf(test: TestFacts): string[] {
    const failed = test.failedExchange;
    if (failed) return this.served.lackedBy(failed).reverse();
    const [unmatched, last] = [unmatchedIn(test), test.exchanges.at(-1)];
    if (unmatched) return [this.suspectBehind(unmatched)];
    return last ? this.passed.lackedBy(last).reverse() : [];
  }

  /** A chain such as `location.address` fails when `address` does, and when the server follows no chain at all. */
  private suspectBehind(parameter: string): string {
    const lastLink = parameter.split('.').at(-1) ?? parameter;
    if (this.unmatched.has(lastLink)) return lastLink;
    return this.works(CHAINING) ? parameter : CHAINING;
  }
}

/** As it follows "Support". */
export function describeFeature(feature: string): string {
  if (feature === POST_SEARCH) return 'searching by POST';
  return [...INCLUDES, CHAINING, REVERSE_CHAINING].includes(feature) ? feature : `searching by ${feature}`;
}
