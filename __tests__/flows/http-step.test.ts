import { expect, it } from 'vitest';
import { parse } from 'yaml';
import { readBody, serve } from '../support/http.js';
import { end, offer, oneRun, SCRIPT, script, start } from '../support/scripts.js';
import { forTest, useInferno } from '../support/servers.js';

const inferno = useInferno();
const CONFIRM_URL = '{wait_outputs.confirm_url}';
const AWKWARD = 'a&b="c" /<d>';

/** Notes each request. `/STATUS?to=URL` answers so, and `/set` gives a cookie. */
async function startEcho() {
  const seen = [];
  const server = await forTest(
    serve(async (request, response) => {
      const { method, url, headers } = request;
      seen.push({ method, url, ...headers, body: `${await readBody(request)}` });
      const { pathname, searchParams } = new URL(url, server.url);
      if (pathname === '/set') response.setHeader('set-cookie', ['all=1', 'narrow=2; Path=/elsewhere']);
      if (searchParams.has('to')) response.setHeader('location', searchParams.get('to') || url);
      response.writeHead(Number(pathname.slice(1)) || 200).end(`Sorry, ${headers.authorization}.`);
    }),
  );
  return { url: server.url, seen };
}

const runWith = (http, ...flags) =>
  inferno
    .project({ [SCRIPT]: offer(AWKWARD, { http }) })
    .run('--update-expected', '--allow-commands', 'never', ...flags);

it('follows redirects to the end of a wait, with cookies, and keeps credentials to their origin', async () => {
  const [one, other] = [await startEcho(), await startEcho()];
  const last = encodeURIComponent(`${other.url}/302?to=`);
  const post = { method: 'POST', body: 'text', headers: { Authorization: 'Bearer x' } };
  const { outcomes } = await runWith([
    `${one.url}/set`,
    { ...post, url: `${one.url}/307?to=/kept` },
    { ...post, url: `${one.url}/303?to=${last}/turned` },
    { url: `${one.url}/302?to=/unvisited`, follow_redirects: false },
    { url: `${one.url}/404`, expect_status: [404, 410] },
    `${one.url}/302?to=${CONFIRM_URL}`,
  ]);
  expect(outcomes).toEqual(['updated']);
  expect(one.seen[2]).toMatchObject({
    method: 'POST',
    url: '/kept',
    body: 'text',
    cookie: 'all=1',
    authorization: 'Bearer x',
  });
  expect(other.seen.map(({ method, body, authorization }) => [method, body, authorization])).toEqual(
    Array(2).fill(['GET', '', undefined]),
  );
  expect(one.seen.map(({ url }) => url)).not.toContain('/unvisited');
});

it('escapes a token for where it stands', async () => {
  const { url, seen } = await startEcho();
  const token = '{wait_outputs.offer}';
  const post = (body, type) => ({ url, method: 'post', body, headers: type && { 'Content-Type': type } });
  const form = 'application/x-www-form-urlencoded';
  await runWith([
    `${url}/a/${token}?q=${token}`,
    ...[post({ a: token }), post(`{"a": "${token}"}`), post(`{"a": ${token}}`)],
    ...[post({ a: token }, form), post(`a=${token}`, form), post(`<a>${token}</a>`, 'text/xml'), post(token)],
    CONFIRM_URL,
  ]);
  const bodies = seen.map(({ body }) => body);
  expect(seen[0].url).toBe(`/a/${encodeURIComponent(AWKWARD)}?q=${encodeURIComponent(AWKWARD)}`);
  expect(bodies.slice(1, 4).map((body) => JSON.parse(body).a)).toEqual(Array(3).fill(AWKWARD));
  expect(bodies.slice(4, 6).map((body) => new URLSearchParams(body).get('a'))).toEqual(Array(2).fill(AWKWARD));
  expect(bodies.slice(6)).toEqual(['<a>a&amp;b=&quot;c&quot; /&lt;d&gt;</a>', AWKWARD]);
});

it('fails with the URL, the status and the start of the reply, and no secret', async () => {
  const { url, seen } = await startEcho();
  const request = { url: `${url}/503?key={inputs.key}`, headers: { Authorization: 'Bearer {inputs.key}' } };
  const { outcomes, messages, report } = await runWith(request, '--secret-inputs', 'key: open sesame');
  expect([outcomes, seen[0].authorization, report.problems]).toEqual([['error'], 'Bearer open sesame', []]);
  expect(messages).toBe(`GET ${url}/503?key=<SECRET:key> answered 503\nSorry, Bearer <SECRET:key>.`);
  expect((await runWith(`${url}/302?to=`)).messages).toContain('still redirects after 20 times');
});

it('reads session data and its fields, and lists the candidates for a miss', async () => {
  const { url, seen } = await startEcho();
  const given = (token) =>
    inferno.project({ [SCRIPT]: offer('{"id": [7]}', { http: [`${url}/x/${token}`, CONFIRM_URL] }) }).run();
  await given('{session_data.Offered.id.0}');
  expect(seen[0].url).toBe('/x/7');
  expect((await given('{session_data.offered.nothing}')).messages).toContain(
    'offered has no "nothing"\nChoose from: id',
  );
  expect((await given('{inputs.absent}')).messages).toContain('the workflow has no "absent"');
});

it('pastes the step that an unmatched wait prints, after a delay', async () => {
  const project = inferno.project({ [SCRIPT]: oneRun('sample_waits', '2') });
  const [step] = /^- status[^]*?(?=\n\S)/m.exec((await project.run()).messages);
  const steps = [start('2'), { ...parse(step)[0], delay: 0.3, last_completed: '2.01' }, end('2')];
  const { outcomes, script: ran } = await project
    .write({ [SCRIPT]: script('sample_waits', steps) })
    .run('--update-expected');
  expect([steps[1].http, outcomes]).toEqual(['{wait_links.1}', ['updated']]);
  expect(ran.steps[1].endedMs - ran.steps[1].matchedMs).toBeGreaterThanOrEqual(299);

  steps[1].http = '{wait_links.absent}';
  expect((await project.write({ [SCRIPT]: script('sample_waits', steps) }).run()).messages).toMatch(
    /no link in the message[^]*\{wait_links\.1\}: http/,
  );
});
