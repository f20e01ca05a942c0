import type { HttpMessage, RecordedExchange } from '../../inferno/recorded-exchange.js';
import { shellWord } from '../../support/encodings.js';
import { plural } from '../../support/text.js';
import type { FailingTest } from '../../verdict/report.js';
import { bodyText, markup, type Content } from './markup.js';
import { mayRepeat } from './repeats.js';

/** curl sets these itself. */
const OWN_HEADERS = /^(host|content-length|connection|accept-encoding|user-agent|transfer-encoding)$/i;

function curlLine({ verb, url, request: { headers, body, length } }: RecordedExchange): string {
  const sent = headers
    .filter(({ name }) => !OWN_HEADERS.test(name))
    .flatMap(({ name, value }) => ['-H', `${name}: ${value}`]);
  const data = length ? ['--data-binary', '@body'] : body ? ['--data-raw', body] : [];
  return ['curl', '-i', '--globoff', ...(verb === 'GET' ? [] : ['-X', verb]), ...sent, ...data, '--url', url]
    .map(shellWord)
    .join(' ');
}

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

export const faultyExchangeOf = ({ exchanges = [], requestId }: FailingTest): RecordedExchange | undefined =>
  exchanges.find(({ id }) => id === requestId);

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
