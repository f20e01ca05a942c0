import { basename } from 'node:path';
import type { FullRequest } from '../../inferno/types.js';
import { httpUrl, withoutQuery } from '../../support/http/urls.js';
import { asText } from '../../support/values.js';
import type { PastWait } from './history.js';

const VERDICTS: Record<string, RegExp> = { pass: /true|pass|yes/i, fail: /false|fail/i };

/** How a wait ended: tokens for the URLs to visit and requests to send again, in order. */
export interface Resume {
  visits: (string | FullRequest)[];
  /** The one visit is to an output that is Inferno's own URL. */
  isPlain?: boolean;
  /** What a person should check. */
  doubt?: string;
  /** What a person must add. */
  toDo?: string;
}

/** The path and query, since Inferno may have seen another host name than the browser did. */
function pathAndQuery(value: unknown): string {
  const url = httpUrl(asText(value));
  return url ? `${url.pathname}?${url.searchParams.toString()}` : '';
}

export function resumeOf({ result, received }: PastWait, suiteId: string): Resume {
  const offers = (result.outputs ?? [])
    .map(({ name, value }) => ({ name, token: `{wait_outputs.${name}}`, target: pathAndQuery(value) }))
    .filter(({ target }) => target);
  const tokenFor = ({ verb, url }: FullRequest): string | undefined =>
    verb?.toUpperCase() === 'GET' ? offers.find(({ target }) => target === pathAndQuery(url))?.token : undefined;
  const visits = received.map((request) => tokenFor(request) ?? request);
  const unvisited = offers.filter(
    ({ target }) => !received.some(({ url }) => withoutQuery(pathAndQuery(url)) === withoutQuery(target)),
  );
  const offered = unvisited.length > 0 ? ` It offers ${unvisited.map(({ token }) => token).join(', ')}.` : '';
  const unknown = { visits, toDo: `Give the URL that ends this wait, or action: WAIT if it ends by itself.${offered}` };
  if (result.result === 'cancel') return unknown;

  // Only a resume route gives no status. The API hides a request to one, unless a later test uses it.
  const last = received.at(-1);
  const isResume = last !== undefined && !last.status;
  if (isResume && tokenFor(last)) return { visits, isPlain: visits.length === 1 };

  const own = unvisited.filter(({ target }) => target.includes(`/custom/${suiteId}/`));
  const fitting = own.length > 1 ? own.filter(({ name }) => VERDICTS[result.result]?.test(name)) : own;
  if (!isResume && own.length > 0)
    return fitting[0] && fitting.length === 1 ? { visits: [...visits, fitting[0].token], isPlain: !last } : unknown;
  if (last && !isResume) return { visits, doubt: 'If a link ended this wait, add it after these requests.' };

  // A link comes back with values of that one time, so the link is what to keep. Inferno has erased the message.
  const [foreign, another] = unvisited.filter((offer) => !own.includes(offer));
  const word = last ? basename(withoutQuery(pathAndQuery(last.url))) : result.result === 'pass' ? '1' : '2';
  const link = foreign && !another ? foreign.token : `{wait_links.${word}}`;
  return {
    visits: [...visits.slice(0, -1), link],
    doubt: 'Check that this is the link to follow. For a login page, use browser.',
  };
}
