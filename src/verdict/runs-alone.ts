// Which groups a partial run can check, by what a run showed of what their tests use.
import type { Evidence } from '../diagnosis/evidence/evidence.js';
import { CHAINING, REVERSE_CHAINING, type Exchange } from '../diagnosis/evidence/exchange.js';
import type { TestFacts } from '../diagnosis/evidence/suite-tests.js';
import { comesFirst, withProviders } from '../inferno/prerequisites.js';
import { family, type Runnable, type SuiteTree } from '../inferno/tree.js';
import { canRunInPart, type Script } from '../script/script.js';
import { sumBy } from '../support/lists.js';
import { asText } from '../support/values.js';
import type { ListedResult } from './report.js';

/** Whether the test could have made this request with nothing that another test found. */
function comesFromInputs({ result }: TestFacts, { resource }: Exchange): boolean {
  const id = resource?.split('/')[1];
  return id === undefined || (result.inputs ?? []).some(({ value }) => asText(value).includes(id));
}

/** A chained search takes its value from a resource of another type, which an earlier group may have found. */
const searchesByOtherType = ({ exchanges }: TestFacts): boolean =>
  exchanges.some(({ features }) => features.includes(CHAINING) || features.includes(REVERSE_CHAINING));

export type PartialRunFacts = Pick<ListedResult, 'runsAlone' | 'requestCount'>;

/** By the id of each group that Inferno can run. Groups that give it its declared inputs run with it. */
export function partialRunsOfGroups(
  { tests }: Evidence,
  { all, root }: SuiteTree,
  script: Script,
): Map<string, PartialRunFacts> {
  const byId = new Map(tests.map((test) => [test.id, test]));
  const testsIn = (group: Runnable): TestFacts[] =>
    family(group)
      .flatMap(({ id }) => byId.get(id) ?? [])
      .filter(({ result }) => result.result !== 'omit');

  function runsAlone(group: Runnable, withItsProviders: readonly TestFacts[]): boolean {
    const own = testsIn(group);
    const present = new Set(withItsProviders.map(({ result }) => result.id));
    const readsOthers = own.some(({ usedExchanges }) =>
      usedExchanges.some(({ request }) => !present.has(request.result_id ?? '')),
    );
    const [first, asker] = [own[0], own.find(({ exchanges }) => exchanges.length > 0)];
    // A test that passes without a request, as one for TLS does, may come before the first that asks.
    const startsByAsking =
      asker?.exchanges[0] &&
      (asker === first || first?.result.result === 'pass') &&
      comesFromInputs(asker, asker.exchanges[0]);
    return comesFirst(group, root) || (Boolean(startsByAsking) && !readsOthers && !own.some(searchesByOtherType));
  }

  function factsOf(group: Runnable): PartialRunFacts {
    const run = withProviders([group], root, all).flatMap(testsIn);
    if (!canRunInPart(script) || !runsAlone(group, run)) return { runsAlone: false };
    return { runsAlone: true, requestCount: sumBy(run, ({ exchanges }) => exchanges.length) };
  }

  const groups = all.filter(({ kind, userRunnable }) => kind === 'group' && userRunnable);
  return new Map(groups.map((group) => [group.id, factsOf(group)]));
}
