import { expect, it } from 'vitest';
import { isTerminologyOutage } from '../../../src/diagnosis/evidence/services.js';
import { requestsForFindings, withFindings } from '../../../src/diagnosis/findings.js';

const BASE = 'http://a.test/fhir';

/** Each request is `[verb, path, status, reply]`. */
function findingsOf(status, ...sent) {
  const requests = sent.map(([verb, path, code, reply], index) => ({
    ...{ id: `${index}`, verb, url: BASE + path, status: code, response_body: JSON.stringify(reply) },
    direction: verb === 'redirect' ? 'incoming' : 'outgoing',
  }));
  const result = { id: 'r', test_id: 't', result: status, requests };
  const whole = new Map(requestsForFindings(result).map((request) => [request.id, request]));
  return withFindings([result], [], new Set(), whole)[0].findings;
}

const search = (next) => ['get', '/Goal?patient=1', 200, { link: [{ relation: 'next', url: next }] }];

it.each([
  [`${BASE}?_page=a|b&n=2`, '?n=2&_page=a%7Cb'],
  ['Goal?page=2', '/Goal?page=2'],
  ['https://behind-a-proxy.test/fhir/pages/7', '/pages/7'],
])('finds that the next link %s failed, under a test that passed', (link, path) =>
  expect(findingsOf('pass', search(link), ['get', path, 404])).toEqual(['The next link of a search answered 404.']),
);

it('takes no other failed request for a next link', () => {
  expect(findingsOf('pass', search('Goal?page=2'), ['get', '/Goal?patient=2', 400])).toBeUndefined();
  expect(findingsOf('pass', search('Goal?page=2'), ['get', '/Goal?page=2', 200])).toBeUndefined();
});

it("records an OAuth error's code, unless the test wanted a refusal or the code is free text", () => {
  const refusal = (error) => ['post', '/token', 400, { error }];
  expect(findingsOf('fail', refusal('invalid_scope'))).toEqual(['An OAuth request was refused with invalid_scope.']);
  expect(findingsOf('fail', ['redirect', '/redirect?error=access_denied', 302])).toEqual([
    expect.stringContaining('access_denied'),
  ]);
  expect([findingsOf('pass', refusal('invalid_grant')), findingsOf('fail', refusal('Failed at 10:02'))]).toEqual([
    undefined,
    undefined,
  ]);
});

it.each([
  ["Error from https://tx.fhir.org/r4: Error: The cache 'a1' is not known to this server", true],
  ['java.io.IOException: unexpected end of stream on https://tx.fhir.org/...', true],
  ['okhttp3.internal.http2.StreamResetException: stream was reset: CANCEL', true],
  ['Error java.io.EOFException validating Coding', true],
  ['java.io.InterruptedIOException: timeout', true],
  ['ConnectionShutdownException', true],
  ["Error from https://tx.fhir.org/r4: The code System 'http://a.test' is not known", false],
  ['java.net.URISyntaxException: Illegal character in path at index 3', false],
  ["The value 'java.io.IOException' is not a valid code", false],
])('%j is an outage of the terminology server: %s', (words, isOutage) =>
  expect(isTerminologyOutage(`Goal/1: Goal.code: ${words}`)).toBe(isOutage),
);
