import type { HttpMessage, RecordedExchange } from '../../inferno/recorded-exchange.js';
import { plural } from '../../support/text.js';
import type { FailingTest } from '../../verdict/report.js';
import { curlLine } from '../curl.js';
import { faultyExchangeOf } from '../shown.js';
import { bodyText, markup, type Content } from './markup.js';
import { mayRepeat } from './repeats.js';

function half(title: string, { headers, body, length }: HttpMessage): Content {
  const head = headers.map(({ name, value }) => `${name}: ${value}`).join('\n');
  const cut = length && `The body has ${length} characters, of which ${body ? 'this is the start' : 'none is kept'}.`;
  const text = markup`<pre tabindex="0"><span class="muted">${head}</span>${head && body && '\n\n'}${bodyText(body)}</pre>`;
  return markup`<h4>${title}</h4>${(head || body) && mayRepeat(text)}
${cut && markup`<p class="muted">${cut}</p>`}`;
}

const isBad = ({ status = 500 }: RecordedExchange): boolean => status >= 400;

export function exchangeBlock(exchange: RecordedExchange, isOpen: boolean): Content {
  const { verb, url, status, request, reply } = exchange;
  return markup`<details class="exchange"${isOpen && ' open'}><summary><span class="tag${isBad(exchange) && ' bad'}">${status ?? 'no reply'}</span> <code>${verb} ${url}</code></summary>
${half('Reply', reply)}${half('Request', request)}<h4>To repeat it</h4><pre class="curl" tabindex="0">${curlLine(exchange)}</pre></details>\n`;
}

export function requestList(test: FailingTest | undefined): Content {
  if (!test) return undefined;
  const { requests, requestCount, exchanges = [] } = test;
  const count = plural(requestCount, 'request');
  const first = faultyExchangeOf(test);
  const lines = markup`<details class="all"><summary class="muted">${requests.length < requestCount ? `The first ${requests.length} of ${count}` : `List of ${count}`}</summary>
<ol class="requests">${requests.map((request) => markup`<li>${request}</li>`)}</ol></details>`;
  return [
    exchanges.map((exchange) => exchangeBlock(exchange, exchange === first && !test.resource)),
    exchanges.length < requestCount && lines,
  ];
}
