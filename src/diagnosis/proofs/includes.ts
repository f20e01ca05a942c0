// `_include` and `_revinclude` bring related resources along: https://hl7.org/fhir/R4/search.html#include
import { code } from '../causes/need.js';
import { typeNotFoundIn } from '../evidence/kit-messages.js';
import type { TestFacts } from '../evidence/suite-tests.js';
import { gotResource, type FollowUpReply, type Inquiry } from '../follow-ups/follow-up.js';
import {
  describeSearch,
  runSearch,
  mentions,
  parametersOf,
  referenceTo,
  resourcesOn,
  vary,
  type SearchResult,
} from '../follow-ups/search-result.js';
import { TOO_FEW, type Demonstration, type Rule } from './rule.js';

type Json = Record<string, unknown>;

/** How many of a search's matches are asked about. */
const MOST_TARGETS = 20;

/** The matches of a search with `_include` or `_revinclude`, and everything that came with them. */
function* resultsOf(
  failed: SearchResult,
  test: TestFacts,
  feature: string,
): Inquiry<Record<'matches' | 'all', Json[]>> {
  const parameter = parametersOf(failed).findIndex(([name]) => name === feature);
  const found = failed.isServed ? failed : yield* vary(test, failed, { parameter });
  return { matches: [...(found?.matches.values() ?? [])], all: failed.pages.flatMap(resourcesOn) };
}

const valueOf = (failed: SearchResult, feature: string): string => failed.followUp.like.query.get(feature) ?? '';

/** We have no search parameter's definition, so the element is told by its name, or else by the type that the test wants. */
function referenceToInclude(matches: readonly Json[], value: string, test: TestFacts): string | undefined {
  const [, parameter = '', type = typeNotFoundIn(test.summary)] = value.split(':');
  const references = matches.flatMap(Object.entries).flatMap(([element, content]) => {
    const found = JSON.stringify(content).matchAll(/"reference":"(?:[^"]*\/)?([A-Z][A-Za-z]+\/[\w.-]+)"/g);
    return [...found].map(([, target = '']) => ({ element: element.toLowerCase(), target }));
  });
  const byName = references.find(({ element }) => element.includes(parameter.replaceAll('-', '')));
  return (byName ?? references.find(({ target }) => type !== undefined && target.startsWith(`${type}/`)))?.target;
}

function demonstration(feature: string, failed: SearchResult, directly: string, control: FollowUpReply): Demonstration {
  const search = failed.isServed ? `${describeSearch(failed)} and includes none` : describeSearch(failed);
  return {
    fault: `${code(feature)} ${failed.isServed ? 'includes nothing' : 'is refused'}`,
    shownBy: `${directly}, but ${search}`,
    wanted: 'The reply has the related resources too, as entries whose search mode is "include".',
    failed: failed.pages[0],
    control,
  };
}

function* proveInclude(failed: SearchResult, test: TestFacts): Inquiry<Demonstration | undefined> {
  const { matches, all } = yield* resultsOf(failed, test, '_include');
  const target = referenceToInclude(matches, valueOf(failed, '_include'), test);
  if (!target || !failed.isComplete || all.map(referenceTo).includes(target)) return undefined;
  const control = yield { like: failed.followUp.like, change: { path: target } };
  if (!control || !gotResource(control)) return undefined;
  return demonstration('_include', failed, `${code(target)} can be read`, control);
}

/** Searches directly for the resources that a `_revinclude` asks for. */
export function* searchReferrers(failed: SearchResult, matches: readonly Json[]): Inquiry<SearchResult | undefined> {
  const [type = '', parameter = ''] = valueOf(failed, '_revinclude').split(':');
  const targets = matches.slice(0, MOST_TARGETS).map(referenceTo);
  if (targets.length === 0) return undefined;
  const path = `${type}?${parameter}=${targets.map(encodeURIComponent).join(',')}`;
  const found = yield* runSearch({ like: failed.followUp.like, change: { path } }, type);
  return found?.isServed ? found : undefined;
}

function* proveRevinclude(failed: SearchResult, test: TestFacts): Inquiry<Demonstration | undefined> {
  const { matches, all } = yield* resultsOf(failed, test, '_revinclude');
  const control = failed.isComplete ? yield* searchReferrers(failed, matches) : undefined;
  // A server that ignores the parameter of that search returns resources that refer to none of the matches.
  const referrer = [...(control?.matches.values() ?? [])].find((resource) =>
    matches.some((match) => mentions(resource, `${referenceTo(match)}"`)),
  );
  if (!control || !referrer || all.map(referenceTo).includes(referenceTo(referrer))) return undefined;
  return demonstration('_revinclude', failed, `A search finds ${code(referenceTo(referrer))}`, control.pages[0]);
}

export const include: Rule = {
  name: 'include',
  symptoms: TOO_FEW,
  suspect: ({ query }) => (query.has('_include') ? [{ prove: proveInclude }] : []),
};

export const revinclude: Rule = {
  name: 'revinclude',
  symptoms: TOO_FEW,
  suspect: ({ query }) => (query.has('_revinclude') ? [{ prove: proveRevinclude }] : []),
};
