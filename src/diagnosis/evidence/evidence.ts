// A session's results, parsed once into the facts from which outages and causes are worked out.
import type { SuiteTree } from '../../inferno/tree.js';
import { byCreation, ioOf, type NamedValue, type Result } from '../../inferno/types.js';
import type { Redacted } from '../../support/secrets/redact.js';
import { Addresses } from './addresses.js';
import { TestLinks } from './links.js';
import type { Replies } from './replies.js';
import { parseResult } from './result-facts.js';
import { suiteTests, type TestFacts } from './suite-tests.js';

export interface Evidence {
  /** In the order in which they ended. */
  readonly results: readonly TestFacts[];
  /** In the suite's order. */
  readonly tests: readonly TestFacts[];
  readonly links: TestLinks;
  readonly addresses: Addresses;
}

/** `data` are the session's own values, since results leave large ones out. */
export function evidenceOf(
  redacted: Redacted<readonly Result[]> | undefined,
  tree: SuiteTree,
  data?: Redacted<readonly NamedValue[]>,
  replies: Replies = new Map(),
): Evidence {
  const results = redacted ?? [];
  const addresses = new Addresses([...results.flatMap(ioOf), ...(data ?? [])]);
  const tests = suiteTests(
    results.toSorted(byCreation).map((result) => parseResult(result, addresses, replies)),
    tree,
  );
  return {
    addresses,
    tests,
    links: new TestLinks(tests),
    results: tests.toSorted((a, b) => byCreation(a.result, b.result)),
  };
}
