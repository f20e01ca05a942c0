// A recorded request as a command that sends it again.
import type { RecordedExchange } from '../inferno/recorded-exchange.js';
import { shellWord } from '../support/encodings.js';

/** curl sets these itself. */
const OWN_HEADERS = /^(host|content-length|connection|accept-encoding|user-agent|transfer-encoding)$/i;

export function curlLine({ verb, url, request: { headers, body, length } }: RecordedExchange): string {
  const sent = headers
    .filter(({ name }) => !OWN_HEADERS.test(name))
    .flatMap(({ name, value }) => ['-H', `${name}: ${value}`]);
  const data = length ? ['--data-binary', '@body'] : body ? ['--data-raw', body] : [];
  return ['curl', '-i', '--globoff', ...(verb === 'GET' ? [] : ['-X', verb]), ...sent, ...data, '--url', url]
    .map(shellWord)
    .join(' ');
}
