// Puts each test that did not pass under one cause, and ranks the causes by the required tests that they hold back.
import { isFine } from '../../comparer/kinds.js';
import type { Evidence } from '../../evidence/evidence.js';
import { hasFailed } from '../../inferno/requests.js';
import { isOptional, type Runnable, type SuiteTree } from '../../inferno/tree.js';
import { groupBy } from '../../support/values.js';
import { byTestsHeldBack, type ToFix } from '../report.js';
import { needOf, type Failing, type Need } from './needs.js';

interface Placed {
  readonly test: Runnable;
  readonly need: Need;
  /** It only skipped for want of what another test did not find. */
  readonly follows: boolean;
}

function servedParameters({ results }: Evidence): Failing['served'] {
  const served = results.flatMap(({ exchanges }) => exchanges).filter(({ request }) => !hasFailed(request));
  const byType = groupBy(served, ({ resourceType = '' }) => resourceType);
  return new Map([...byType].map(([type, all]) => [type, new Set(all.flatMap(({ parameters }) => parameters))]));
}

/** In the suite's order. */
function placeTests(evidence: Evidence, tree: SuiteTree): Placed[] {
  const byId = new Map(evidence.results.map((facts) => [facts.id, facts]));
  const served = servedParameters(evidence);
  /** By the name of an output that a test should have given. */
  const withheld = new Map<string, Need>();

  return tree.all.flatMap((group) => {
    const ran = group.children.flatMap((test) => {
      const facts = test.kind === 'test' ? byId.get(test.id) : undefined;
      return facts ? { test, facts, result: facts.result } : [];
    });
    const groupType = ran.flatMap(({ facts }) => facts.exchanges)[0]?.resourceType;
    const isGroupBarren = !ran.some(({ facts, result }) => result.result === 'pass' && facts.exchanges.length > 0);
    let starving: Need | undefined;

    return ran
      .filter(({ result }) => !isFine(result.result))
      .map(({ test, facts, result }): Placed => {
        const own = needOf({ ...facts, served, title: test.title, groupType, isGroupBarren });
        const lacked = (result.result_message?.match(/(?<=['`])\w+(?=['`])/g) ?? []).find((name) => withheld.has(name));
        const source = result.result === 'skip' && !own.elements ? (withheld.get(lacked ?? '') ?? starving) : undefined;
        const need = source ?? own;
        if (isGroupBarren && need.starves) starving ??= need;
        for (const { name } of test.outputs) withheld.set(name, need);
        return { test, need, follows: source !== undefined };
      });
  });
}

const idOf = ({ shortId, id }: Runnable): string => shortId ?? id;
const groupTitleOf = ({ parent, title }: Runnable): string => parent?.title.replace(/ Tests$/, '') ?? title;

function toFixOf(alike: readonly Placed[]): ToFix[] {
  const roots = alike.filter(({ follows }) => !follows);
  const example = roots.find(({ need }) => need.request) ?? roots[0];
  if (!example) return [];

  const gaps = roots.filter(({ need }) => need.elements);
  const inGroup = groupBy(gaps, ({ test }) => test.parent?.id ?? '');
  const missing = gaps.map(({ test, need: { elements = [] } }) => ({
    profile: inGroup.get(test.parent?.id ?? '')?.length === 1 ? groupTitleOf(test) : test.title,
    test: idOf(test),
    elements,
  }));
  const places =
    missing.length > 0 ? missing.map(({ profile }) => profile) : roots.map(({ test }) => groupTitleOf(test));
  const optional = alike.filter(({ test }) => isOptional(test)).length;
  const { request } = example.need;
  return [
    {
      title: example.need.title([...new Set(places)]),
      required: alike.length - optional,
      optional,
      tests: alike.map(({ test }) => idOf(test)),
      example: { test: idOf(example.test), requestId: request?.request.id },
      missing: missing.length > 0 ? missing : undefined,
    },
  ];
}

export const rankCauses = (evidence: Evidence, tree: SuiteTree): ToFix[] =>
  [...groupBy(placeTests(evidence, tree), ({ need }) => need.key).values()].flatMap(toFixOf).sort(byTestsHeldBack);
