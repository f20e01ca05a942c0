// The `next` links of a search lead through each of its matches once: https://hl7.org/fhir/R4/http.html#paging
import { plural } from '../../support/text.js';
import { code } from '../causes/need.js';
import { INCLUDES, type Exchange } from '../evidence/exchange.js';
import { nextLinkIn } from '../findings.js';
import { isLaterPage } from '../follow-ups/failed-searches.js';
import { gotResource } from '../follow-ups/follow-up.js';
import { matchesOn, nameOfSearch, repeat, type SearchResult } from '../follow-ups/search-result.js';
import { ANY_SYMPTOM, type Rule, type Suspicion } from './rule.js';

function faultIn({ pages, matches, resourceType }: SearchResult): string | undefined {
  const [first, last = first] = [pages[0], pages.at(-1)];
  if (!gotResource(last)) return `page ${pages.length} answers ${last.status}`;
  const count = pages.flatMap((page) => matchesOn(page, resourceType)).length;
  if (count > matches.size) return `its ${pages.length} pages repeat ${plural(count - matches.size, 'resource')}`;
  // Some servers count included resources in the total.
  const total = first.parameters.some(([name]) => INCLUDES.includes(name)) ? undefined : first.json?.total;
  const isMiscounted = typeof total === 'number' && total !== count && !nextLinkIn(last.json);
  return isMiscounted ? `its total is ${total}, but its ${pages.length} pages hold ${count}` : undefined;
}

/** The failed search need not be the one that had several pages. */
const suspicionOf = (paged: Exchange): Suspicion => ({
  *prove() {
    const found = yield* repeat(paged);
    const fault = found && found.pages.length > 1 && faultIn(found);
    if (!fault) return undefined;
    return {
      fault: `The ${code('next')} links of a search are broken`,
      shownBy: `For ${nameOfSearch(found)}, ${fault}`,
      wanted: 'Each next link answers 200, and the pages together hold each match once.',
      failed: found.pages.at(-1) ?? found.pages[0],
      control: found.pages[0],
    };
  },
});

export const paging: Rule = {
  name: 'paging',
  symptoms: ANY_SYMPTOM,
  tries: 2,
  suspect(_, { exchanges }) {
    const before = exchanges.slice(0, Math.max(0, exchanges.findLastIndex(isLaterPage)));
    const paged = before.findLast((exchange) => !isLaterPage(exchange));
    return paged?.interaction === 'search' ? [suspicionOf(paged)] : [];
  },
};
