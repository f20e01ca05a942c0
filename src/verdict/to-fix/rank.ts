// Puts each test that did not pass under one cause, and ranks the causes by the required tests that they hold back.
import { byRunnable } from '../../comparer/compare.js';
import { isFine } from '../../comparer/kinds.js';
import { hasFailed, ownRequests, resourceTypeIn, type OddReplies } from '../../inferno/requests.js';
import { isOptional, type Runnable, type SuiteTree } from '../../inferno/tree.js';
import type { Result } from '../../inferno/types.js';
import { groupBy } from '../../support/values.js';
import { parametersOf, requestNamer } from '../failed-request.js';
import { byTestsHeldBack, type ToFix } from '../report.js';
import { needOf, type Failing, type Need } from './needs.js';

interface Placed {
  readonly test: Runnable;
  readonly need: Need;
  /** It only skipped for want of what another test did not find. */
  readonly follows: boolean;
}

function servedParameters(results: readonly Result[]): Failing['served'] {
  const served = results.flatMap(ownRequests).filter((request) => !hasFailed(request));
  const byType = groupBy(served, (request) => resourceTypeIn(request) ?? '');
  return new Map([...byType].map(([type, requests]) => [type, new Set(requests.flatMap(parametersOf))]));
}

/** In the suite's order. */
function placeTests(results: readonly Result[], tree: SuiteTree, replies?: OddReplies): Placed[] {
  const byId = byRunnable(results);
  const common = { replies, served: servedParameters(results), nameOf: requestNamer(results) };
  /** By the name of an output that a test should have given. */
  const withheld = new Map<string, Need>();

  return tree.all.flatMap((group) => {
    const ran = group.children.flatMap((test) => {
      const result = test.kind === 'test' ? byId.get(test.id) : undefined;
      return result ? { test, result } : [];
    });
    const groupType = ran
      .flatMap(({ result }) => ownRequests(result).slice(0, 1))
      .map((request) => resourceTypeIn(request))[0];
    const isGroupBarren = !ran.some(({ result }) => result.result === 'pass' && ownRequests(result).length > 0);
    let starving: Need | undefined;

    return ran
      .filter(({ result }) => !isFine(result.result))
      .map(({ test, result }): Placed => {
        const own = needOf({ ...common, result, title: test.title, groupType, isGroupBarren });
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
      example: { test: idOf(example.test), requestId: request?.id },
      missing: missing.length > 0 ? missing : undefined,
    },
  ];
}

/** `results` are redacted, and in any order. */
export const rankCauses = (results: readonly Result[], tree: SuiteTree, replies?: OddReplies): ToFix[] =>
  [...groupBy(placeTests(results, tree, replies), ({ need }) => need.key).values()]
    .flatMap(toFixOf)
    .sort(byTestsHeldBack);
