// The tests that did not pass because of what a request got.
import { hasFailed } from '../../inferno/requests.js';
import { withoutQuery } from '../../support/http/urls.js';
import { clip } from '../../support/text.js';
import { briefOf } from '../evidence/brief.js';
import type { Exchange } from '../evidence/exchange.js';
import { templateOf } from '../evidence/issue.js';
import { wasServed, type TestFacts } from '../evidence/suite-tests.js';
import { isLaterPage } from '../follow-ups/failed-searches.js';
import { describeFeature, type Features } from './features.js';
import { code, type Need } from './need.js';

/** A failed `next` link has this cause whether a proof, a failed request or a finding shows it. */
export const NEXT_LINK_ID = 'paging';

/** As in "answered 400: Unknown parameter", with the server's own reason where it gave one. */
export function answerOf({ request, reply }: Exchange): string {
  const hasReason = (reply?.kind === 'outcome' || reply?.kind === 'oauth-error') && reply.words;
  const isPage = reply?.kind === 'page' && !hasFailed(request);
  return `answered ${request.status ?? 'nothing'}${isPage ? ' with a web page' : ''}${hasReason ? `: ${clip(reply.words, 200)}` : ''}`;
}

/** A kit sends its token only to the base that it was given. */
function otherBase(exchange: Exchange, mainUrl: string | undefined): Need | undefined {
  const { base, ownBase, interaction, request } = exchange;
  if (base !== undefined || !mainUrl || interaction !== 'read' || ![401, 403].includes(request.status ?? 0))
    return undefined;
  const title = `References point to ${ownBase}, but the tests were given ${mainUrl}, so they follow them without the token and get ${request.status ?? ''}. Make the references relative, or give the script the base that they have`;
  return { id: 'references-to-other-base', variant: ownBase, kind: 'defect', title: () => title };
}

function notFound(exchange: Exchange): Need | undefined {
  const { interaction, resourceType = '', request } = exchange;
  if (interaction !== 'read' || ![404, 410].includes(request.status ?? 0)) return undefined;
  const title = `${code(exchange.shown)} answered ${request.status ?? ''}, so the ${resourceType} that a reference, a search or an input names cannot be read`;
  return { id: `not-found-${resourceType}`, kind: 'defect', title: () => title };
}

/** For a request that got an error, or something other than what the test wanted. */
export function refusalNeedOf(test: TestFacts, features: Features, mainUrl: string | undefined): Need | undefined {
  const exchange = test.failedExchange;
  if (!exchange) return undefined;
  const { name, shown, request, resourceType, interaction, reply } = exchange;
  if (isLaterPage(exchange))
    return { id: NEXT_LINK_ID, kind: 'defect', title: () => `The next link of a search ${answerOf(exchange)}` };
  const wantedRefusal = test.expectedStatuses.some((status) => status >= 400);
  const isUnwantedAnswer = (wasServed(exchange) && reply?.kind !== 'page') || wantedRefusal;
  const what = isUnwantedAnswer
    ? `${code(shown)} answered ${request.status ?? 'nothing'}: ${briefOf(test.summary)}`
    : `${code(shown)} ${answerOf(exchange)}`;
  const feature = features.blamedBy(test);
  if (feature)
    return {
      id: `refused-${feature}`,
      kind: 'defect',
      title: () => `Searches ${describeFeature(feature)} fail: ${what}`,
    };

  // An operation is the same at every level. An endpoint that is not there is one fault, whatever parameters it was sent.
  const endpoint = interaction === 'operation' ? name.slice(name.search(/\$|%24/)) : name;
  const subject =
    resourceType && interaction !== 'operation'
      ? resourceType
      : request.status === 404
        ? withoutQuery(endpoint)
        : endpoint;
  const id = `answered-${request.status ?? 'nothing'}-${subject}`;
  const variant = isUnwantedAnswer ? templateOf(test.summary) : '';
  return otherBase(exchange, mainUrl) ?? notFound(exchange) ?? { id, variant, kind: 'defect', title: () => what };
}
