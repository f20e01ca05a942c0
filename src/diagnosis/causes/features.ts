// Which feature of a refused search, such as a parameter, no search that was served has.
import { CHAINING, POST_SEARCH, type Exchange } from '../evidence/exchange.js';
import { byResourceType, didNotPass, hasPassed, wasServed, type TestFacts } from '../evidence/suite-tests.js';
import { code, commonestOf } from './need.js';

export class Features {
  private readonly served: ReadonlySet<string>;
  private readonly servedByType: ReadonlyMap<string, ReadonlySet<string>>;
  private readonly commonest: ReturnType<typeof commonestOf>;

  constructor(tests: readonly TestFacts[]) {
    const searches = tests.flatMap((test) =>
      test.exchanges.filter(
        (exchange) =>
          exchange.interaction === 'search' &&
          wasServed(exchange) &&
          (hasPassed(test) || exchange !== test.failedExchange),
      ),
    );
    const featuresOf = (some: readonly Exchange[]): Set<string> => new Set(some.flatMap(({ features }) => features));
    this.served = featuresOf(searches);
    this.servedByType = new Map([...byResourceType(searches)].map(([type, own]) => [type, featuresOf(own)]));
    this.commonest = commonestOf(tests.filter(didNotPass).map((test) => this.neverServedIn(test)));
  }

  /** Of several, it is the one that the most failing tests have. */
  blamedBy(test: TestFacts): string | undefined {
    return this.commonest(this.neverServedIn(test));
  }

  /** Where no search of the type was served, only a feature that was served for no type stands out. */
  private neverServedIn({ failedExchange: failed }: TestFacts): string[] {
    if (!failed || this.served.size === 0) return [];
    const served = this.servedByType.get(failed.resourceType ?? '') ?? this.served;
    return failed.features.filter((feature) => !served.has(feature)).reverse();
  }
}

/** As it follows "Searches". */
export function describeFeature(feature: string): string {
  if (feature === POST_SEARCH) return 'by POST';
  return feature === CHAINING ? `with ${feature}` : `with ${code(feature)}`;
}
