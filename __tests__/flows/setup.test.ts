import { describe, expect, it } from 'vitest';
import { freePort, readBody, sendJson, serve, until } from '../support/http.js';
import { echo, EXPECTED, offer, oneRun, SCRIPT } from '../support/scripts.js';
import { forTest, useInferno } from '../support/servers.js';

const inferno = useInferno();
const projectWith = (setup, script = echo(), files) => inferno.project({ [SCRIPT]: { setup, ...script }, ...files });
const everything = (project, text) => [text, ...project.files(/^inferno-report|expected/).map(project.read)].join('\n');
const answering = (body, headers = {}) =>
  forTest(serve((_, response) => response.writeHead(200, headers).end(JSON.stringify(body))));

describe('wait', () => {
  it("repeats a request until a late server answers, shows progress, and takes the script's own input for its URL", async () => {
    const port = await freePort();
    const project = projectWith(
      [{ url: '{inputs.text}/metadata', wait: 100 }],
      echo({ text: `http://127.0.0.1:${port}/` }),
    );
    const { output, ended } = project.start('run', '--update-expected');
    await until(() => output.text.includes('waiting: it got no reply (the connection was refused)'));
    const paths = [];
    await forTest(serve((request, response) => sendJson(response, paths.push(request.url) < 3 ? 503 : 200, {}), port));

    const { code, text } = await ended;
    expect([code, paths, text], text).toEqual([
      0,
      Array(3).fill('/metadata'),
      expect.stringContaining('waiting: it answered 503'),
    ]);
    expect(project.json('inferno-report/report.json').scripts[0].steps[0]).toMatchObject({ state: 'setup', line: 2 });
  });

  it("gives up as the server's outage, before any test", async () => {
    const server = await forTest(serve((_, response) => sendJson(response, 503, { state: 'Still migrating' })));
    const project = projectWith([{ url: server.url, wait: 0.3 }]);
    const { script, messages, text } = await project.run('--update-expected');
    expect([script.outcome, script.problems, messages]).toMatchObject([
      'error',
      [{ cause: 'server', line: 2 }],
      expect.stringMatching(/still answered 503[^]*Still migrating/),
    ]);
    expect([text.includes('start_run'), project.files(/expected/)]).toEqual([false, []]);
  });
});

describe('save', () => {
  it('keeps a token as a secret, and new ids leave the baseline green and other text alone', async () => {
    let id = 1;
    const server = await forTest(
      serve((request, response) => {
        if (request.url === '/token') return sendJson(response, 200, { grant: [{ jwt: `PLANTED-${id}` }] });
        const status = request.headers.authorization === `Bearer PLANTED-${id}` ? 201 : 401;
        response.writeHead(status, { location: `/fhir/Patient/${id}/_history/1` }).end();
      }),
    );
    const setup = [
      { url: `${server.url}/token`, save: { token: 'grant.0.jwt' } },
      {
        url: `${server.url}/fhir/Patient`,
        method: 'POST',
        headers: { Authorization: 'Bearer {saved.token}' },
        save: { patient: { header: 'Location', pattern: '/Patient\\/([^\\/]+)/' } },
      },
    ];
    const text =
      'Patient/{saved.patient}/_history/1: minimum = 1 in Goal/1 at Goal?patient={saved.patient}&_count=1, with {saved.token}';
    const project = await projectWith(setup, echo({ text })).record();
    expect(project.json(EXPECTED)[0].messages[0].message).toBe(
      'Patient/<saved.patient>/_history/1: minimum = 1 in Goal/1 at Goal?patient=<saved.patient>&_count=1, with <SECRET:jwt>',
    );
    // Earlier releases knew it only by the name under which it is saved.
    project.write({ [EXPECTED]: project.read(EXPECTED).replaceAll('SECRET:jwt', 'SECRET:token') });

    id = 2288;
    expect((await project.run('--allow-commands', 'never')).outcomes).toEqual(['passed']);
    expect((await project.cli('stabilize', '--runs', '2')).code).toBe(0);
    const red = await project.run('--inputs', 'verdict: fail');
    expect([red.outcomes, everything(project, red.text).includes('PLANTED')]).toEqual([['mismatch'], false]);
  });

  it.each([
    ['entry.0.id', /entry.0 has no "id"\nIts keys: resource, search/],
    ['entry.3', /entry has no "3"\nIt is a list, with the keys 0 to 0/],
    [{ header: 'Location' }, /no header Location\nIts headers: .*etag/],
    [{ json: 'type', pattern: '/\\d+/' }, /does not match\nThe text: batch/],
  ])('fails with its line and what is there when %j finds nothing', async (where, words) => {
    const server = await answering({ type: 'batch', entry: [{ resource: {}, search: {} }] }, { etag: '1' });
    const { script, messages } = await projectWith([{ url: server.url, save: { id: where } }]).run();
    expect([script.outcome, script.problems[0].line, messages]).toEqual(['error', 4, expect.stringMatching(words)]);
  });
});

it('sends a Bundle of 20 MB from a file, as it is', async () => {
  const bundle = JSON.stringify({ resourceType: 'Bundle', id: '{saved.none}', data: 'é'.repeat(10_000_000) });
  const received = [];
  const server = await forTest(
    serve(async (request, response) => {
      received.push(request.headers['content-type'], `${await readBody(request)}` === bundle);
      response.end();
    }),
  );
  await projectWith([{ url: server.url, method: 'POST', body: '@data/all.json' }], echo(), {
    'execution_scripts/data/all.json': bundle,
  }).record();
  expect(received).toEqual(['application/fhir+json', true]);
});

it.each([
  ['says so', { 'content-length': 2 ** 32 }, 30],
  ['never ends', {}, 100],
])('refuses a reply that is too large and %s, without taking it all', async (_, headers, mostMegabytes) => {
  let megabytes = 0;
  const server = await forTest(
    serve((_, response) => {
      const pour = () => response.write(Buffer.alloc(2 ** 20, 'x'), (fault) => fault || (megabytes++, pour()));
      response.writeHead(200, headers);
      pour();
    }),
  );
  const project = projectWith([{ url: server.url, wait: 100 }]);
  project.env.NODE_OPTIONS = '--max-old-space-size=100';
  expect([(await project.run()).messages, megabytes < mostMegabytes]).toEqual([
    expect.stringContaining('larger than the limit of 64 MiB'),
    true,
  ]);
});

it.each([
  [{ url: 'http://localhost/{saved.id}', save: { id: 'id' } }, 'no earlier request saves {saved.id}'],
  [{ url: '{wait_outputs.url}' }, 'has no value in setup'],
  [{ url: 'http://localhost', wait: 'long' }, 'wait must be a number of seconds'],
  [{ url: 'http://localhost', wiat: 5 }, 'Did you mean wait?'],
  [{ url: 'http://localhost', save: { id: { json: 'id', header: 'Location' } } }, 'needs either a path'],
  [{ url: 'http://localhost', save: { id: { json: 'id', pattern: '/(/' } } }, 'cannot use the regex'],
  [{ url: 'http://localhost', body: '@absent.json' }, 'file not found'],
  [{ url: 'http://localhost', body: '@../../outside.json' }, 'leads outside the workspace'],
])('check refuses %j', async (request, words) => {
  expect(await projectWith([request]).cli('check')).toMatchObject({ code: 3, stdout: expect.stringContaining(words) });
});

it('http takes 20 KB of cookies, as Chrome does', async () => {
  const cookies = [1, 2, 3, 4, 5, 6].map((number) => `part${number}=${'x'.repeat(3500)}`);
  let sent;
  const server = await forTest(
    serve((request, response) => {
      sent = request.headers.cookie;
      response.writeHead(200, { 'set-cookie': cookies }).end();
    }),
  );
  server.server.maxHeaderSize = 100_000;
  await projectWith([server.url, server.url]).record();
  expect(sent).toBe(cookies.join('; '));
});

it('an http step that does not end its wait shows its reply, after its timeout', async () => {
  const server = await answering('The password is wrong.');
  const { messages } = await inferno.project({ [SCRIPT]: offer('', { http: server.url, timeout: 0.5 }) }).run();
  expect(messages).toMatch(/the wait at 4.01 .* did not end in the 0.5 s after the http step\n.*The password is wrong/);
});

describe('credentials', () => {
  const using = (reader) =>
    inferno.project({ [SCRIPT]: oneRun('sample_tokens', '1', { reader, writer: { access_token: 'for-writing' } }) });

  it.each([
    [{ access_token: '' }, /reader has no access_token, so[^]*setup:[^]*save:/],
    [{ client_id: 'ci', client_secret: 'alone-here' }, /cannot use a client secret alone/],
    [{ auth_type: 'backend_services' }, /no token_url to fetch one from/],
  ])('such as %j, from which no token can be sent, are a warning before the run', async (reader, words) => {
    const { text } = await using(reader).run();
    expect(text.slice(0, text.indexOf('  start_run'))).toMatch(words);
  });

  it('that have a token, or can get one, are none', async () => {
    for (const reader of [
      { access_token: '{inputs.token}' },
      { auth_type: 'backend_services', token_url: 'http://localhost/token' },
    ])
      expect((await using(reader).cli('check', '--secret-inputs', 'token: a-token')).stdout).not.toContain(
        'send no token',
      );
  });
});
