// The tests that did not pass because of what a request got.
import { withoutQuery } from '../../support/http/urls.js';
import { clip, listed } from '../../support/text.js';
import { briefOf } from '../evidence/brief.js';
import { INCLUDES, POST_SEARCH, type Exchange } from '../evidence/exchange.js';
import { faultyRequestOf } from '../evidence/faulty-request.js';
import { templateOf } from '../evidence/issue.js';
import { saysNoneFound, searchedValueIn, typeNotFoundIn } from '../evidence/kit-messages.js';
import { groupTypeOf, wasServed, type TestFacts } from '../evidence/suite-tests.js';
import { describeFeature, type Features } from './features.js';
import { code, groupTitleOf, withArticle, type Need } from './need.js';

/** With the server's own reason, where it gave one. */
function answered({ name, request, reply }: Exchange): string {
  const hasReason = (reply?.kind === 'outcome' || reply?.kind === 'oauth-error') && reply.words;
  return `${code(name)} answered ${request.status ?? 'nothing'}${hasReason ? `: ${clip(reply.words, 200)}` : ''}`;
}

/** A kit sends its token only to the base that it was given. */
function otherBase(exchange: Exchange, mainUrl: string | undefined): Need | undefined {
  const { base, ownBase, interaction, request } = exchange;
  if (base !== undefined || !mainUrl || interaction !== 'read' || ![401, 403].includes(request.status ?? 0))
    return undefined;
  const title = `References point to ${ownBase}, but the tests were given ${mainUrl}, so they follow them without the token and get ${request.status ?? ''}. Make the references relative, or give the script the base that they have`;
  return { key: `base ${ownBase}`, kind: 'defect', title: () => title };
}

function notFound(exchange: Exchange): Need | undefined {
  const { interaction, resourceType = '', request } = exchange;
  if (interaction !== 'read' || ![404, 410].includes(request.status ?? 0)) return undefined;
  const title = `${answered({ ...exchange, reply: undefined })}, so the ${resourceType} that a reference, a search or an input names cannot be read`;
  return { key: `not found ${resourceType}`, kind: 'defect', title: () => title };
}

/** For a request that got an error, or something other than what the test wanted. */
export function refusalNeedOf(test: TestFacts, features: Features, mainUrl: string | undefined): Need | undefined {
  const exchange = test.failedExchange;
  if (!exchange) return undefined;
  const { name, request, resourceType, interaction } = exchange;
  const isUnwantedAnswer = wasServed(exchange) || test.expectedStatuses.some((status) => status >= 400);
  const what = isUnwantedAnswer
    ? `${code(name)} answered ${request.status ?? 'nothing'}: ${briefOf(test.summary)}`
    : answered(exchange);

  const feature = features.blamedBy(test);
  if (feature)
    return { key: `feature ${feature}`, kind: 'defect', title: () => `Support ${describeFeature(feature)}: ${what}` };
  // An endpoint that is not there is one fault, whatever parameters it was sent.
  const endpoint = request.status === 404 ? withoutQuery(name) : name;
  const subject = resourceType && interaction !== 'operation' ? resourceType : endpoint;
  const key = `refused ${request.status ?? ''} ${subject} ${isUnwantedAnswer ? templateOf(test.summary) : ''}`;
  return otherBase(exchange, mainUrl) ?? notFound(exchange) ?? { key, kind: 'defect', title: () => what };
}

/** Results cannot tell a server that ignores the parameter from one that has nothing to include. */
function nothingIncluded(feature: string, exchange: Exchange, type: string, works: boolean): Need {
  const value = exchange.query.get(feature) ?? '';
  const [, reference = ''] = value.split(':');
  const check =
    feature === '_revinclude' ? `GET /${type}?${reference}=… finds one for them` : `their ${reference} names one`;
  const title = (tests: readonly TestFacts[]): string => {
    const places = tests.length > 3 ? `${tests.length} groups` : listed(tests.map(groupTitleOf));
    const add = `Add ${withArticle(type)} for the resources of ${places}`;
    const none = `no search with ${feature}=${value} returns one`;
    return works ? `${add}: ${none}` : `${add}, or support ${feature}: ${none}. If ${check}, the feature is missing`;
  };
  return { key: works ? `nothing to include ${type}` : `feature ${feature}`, kind: 'data', title };
}

/** For a search that was served, but with the wrong resources or with none. */
export function wrongResultNeedOf(test: TestFacts, features: Features): Need | undefined {
  const [feature, last] = [features.blamedBy(test), test.exchanges.at(-1)];
  if (!feature || !last) return undefined;
  const { summary, result } = test;
  const type = typeNotFoundIn(summary);
  const isInclude = INCLUDES.includes(feature);
  // Any other complaint need not be about the parameter.
  const isAboutResults = saysNoneFound(summary) || searchedValueIn(summary) !== undefined;
  if (!isAboutResults && !isInclude && feature !== POST_SEARCH) return undefined;
  // A kit skips when it cannot know that there is something to include.
  if (isInclude && type && result.result === 'skip')
    return nothingIncluded(feature, last, type, features.works(feature));

  const { name } = faultyRequestOf(test).candidates[0] ?? last;
  const what = !saysNoneFound(summary)
    ? `${name}: ${briefOf(summary)}`
    : isInclude
      ? `${name} includes no ${type ?? 'resource'}`
      : `${name} finds no ${type ?? groupTypeOf(test) ?? 'resource'}, though other searches do`;
  return { key: `feature ${feature}`, kind: 'defect', title: () => `Support ${describeFeature(feature)}: ${what}` };
}
