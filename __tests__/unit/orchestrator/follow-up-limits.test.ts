import { expect, it } from 'vitest';
import { Addresses } from '../../../src/diagnosis/evidence/addresses.js';
import { changed, isAllowed, nextPage } from '../../../src/orchestrator/follow-ups/build-request.js';

const BASE = 'http://fhir.test/r4';
const given = new Addresses([{ name: 'url', value: BASE }]);
const get = (url) => ({ method: 'GET', url, headers: {} });

it.each([
  ['GET', `${BASE}/Goal?patient=1`, true],
  ['POST', `${BASE}/Goal/_search`, true],
  ['GET', `${BASE}?_getpages=a`, true],
  ['POST', `${BASE}/Goal`, false],
  ['DELETE', `${BASE}/Goal/1`, false],
  ['GET', `${BASE}/Patient/$export`, false],
  ['GET', `${BASE}/Patient/1/%24everything`, false],
  ['GET', `${BASE}/Goal?_query=all`, false],
  ['GET', `${BASE}/../admin/Goal`, false],
  ['GET', `${BASE}b/Goal`, false],
  ['GET', 'http://other.test/r4/Goal', false],
])('%s %s may be sent: %s', (method, url, allowed) => {
  expect(isAllowed({ method, url, headers: {} }, given)).toBe(allowed);
});

it.each(['patient', '_id', 'subject:Patient'])('%s is never dropped', (name) => {
  const drop = (parameter) => changed(get(`${BASE}/Goal?${name}=1&code=a`), { parameter }, BASE, (text) => text)?.url;
  expect([drop(0), drop(1)]).toEqual([undefined, `${BASE}/Goal?${encodeURIComponent(name)}=1`]);
});

it('a changed value keeps the secret that the plan saw only as a placeholder', () => {
  const change = { parameter: 0, value: 'Patient/<SECRET:id>' };
  expect(changed(get(`${BASE}/Goal?patient=77`), change, BASE, () => '<SECRET:id>').url).toBe(
    `${BASE}/Goal?patient=Patient%2F77`,
  );
});

it('a next link to another host is not followed', () => {
  const reply = {
    response_body: JSON.stringify({ link: [{ relation: 'next', url: 'http://other.test/r4/Goal?page=2' }] }),
  };
  expect(isAllowed(nextPage(get(`${BASE}/Goal`), reply), given)).toBe(false);
});
