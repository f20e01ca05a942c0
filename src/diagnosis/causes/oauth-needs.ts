// The links of a SMART launch that can break without a failed request: the redirect, and the token endpoint's reply.
import { isOutgoing } from '../../inferno/requests.js';
import { clip } from '../../support/text.js';
import { wasServed, type TestFacts } from '../evidence/suite-tests.js';
import type { Inquiry } from '../follow-ups/follow-up.js';
import { code, type Need } from './need.js';

export function refusedAuthorization({ usedExchanges }: TestFacts): Need | undefined {
  const redirect = usedExchanges.find(({ request, query }) => !isOutgoing(request) && query.has('error'));
  if (!redirect) return undefined;
  // Its further lines have the likes of a trace id.
  const [reason] = redirect.query.get('error_description')?.split(/[\r\n]/) ?? [];
  const error = code(`error=${clip(redirect.query.get('error') ?? '', 60)}`);
  const title = `The authorization server redirected with ${error}${reason ? `: ${clip(reason, 200)}` : ''}`;
  return { id: 'authorization-refused', kind: 'defect', title: () => title };
}

const skippedRefresh = ({ id, summary, result, exchanges }: TestFacts): boolean =>
  result.result === 'skip' && exchanges.length === 0 && /refresh/i.test(`${id} ${summary.text}`);

/** Reads the last token reply before each test that did not refresh its token. It sends nothing to the server. */
export function* explainSkippedRefreshes(
  tests: readonly TestFacts[],
  open: readonly TestFacts[],
): Inquiry<Map<TestFacts, Need>> {
  const title = `The token endpoint's reply has no ${code('refresh_token')}, so the access token cannot be refreshed`;
  const needs = new Map<TestFacts, Need>();
  for (const test of open.filter(skippedRefresh)) {
    const earlier = tests.slice(0, tests.indexOf(test)).flatMap(({ exchanges }) => exchanges);
    const like = earlier.findLast((exchange) => exchange.interaction === 'token' && wasServed(exchange));
    const json = like && (yield { like, isRecorded: true })?.json;
    if (json?.access_token && !json.refresh_token)
      needs.set(test, { id: 'no-refresh-token', kind: 'defect', title: () => title });
  }
  return needs;
}
