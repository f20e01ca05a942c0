import { truncateSync } from 'node:fs';
import { gzipSync } from 'node:zlib';
import { describe, expect, it } from 'vitest';
import { readBody, serve } from '../support/http.js';
import { recipe } from '../support/manual.js';
import { echo, SCRIPT } from '../support/scripts.js';
import { forTest, useInferno } from '../support/servers.js';

const inferno = useInferno();
const patient = (id) => ({ resourceType: 'Patient', id });
const bundle = (type, ...ids) => ({
  resourceType: 'Bundle',
  type,
  entry: ids.map((id) => ({ resource: patient(id), request: { method: 'PUT', url: `Patient/${id}` } })),
});
const lines = (...resources) => resources.map((resource) => JSON.stringify(resource));
const refusal = { resourceType: 'OperationOutcome', issue: [{ severity: 'error', diagnostics: 'Slow down.' }] };
const HANG_UP = [0];

function confirming(body) {
  const { type, entry, ...resource } = JSON.parse(body.replace('\uFEFF', '') || '{}');
  const replies = entry?.map(() => ({ response: { status: '201 Created' } }));
  return /batch|transaction/.test(type)
    ? { resourceType: 'Bundle', type: `${type}-response`, entry: replies }
    : resource;
}

/** `replies` are given in turn, as [status, body, headers]; after them every write is taken. */
async function loading(files, entry, ...replies) {
  const got = [];
  const { url } = await forTest(
    serve(async (request, response) => {
      const body = `${await readBody(request)}`;
      got.push({ call: `${request.method} ${request.url}`, body, headers: request.headers, at: Date.now() });
      const [status, reply = {}, headers] = replies.shift() ?? [200, confirming(body)];
      if (status === 0) response.destroy();
      else response.writeHead(status, headers).end(typeof reply === 'string' ? reply : JSON.stringify(reply));
    }),
  );
  const placed = Object.entries(files).map(([name, content]) => [`execution_scripts/${name}`, content]);
  const setup = [{ url: '{inputs.url}', load: 'data/**', ...entry }];
  const project = inferno.project({ [SCRIPT]: { setup, ...echo() }, ...Object.fromEntries(placed) });
  const flags = ['--inputs', `url: ${url}/fhir/`];
  return {
    project,
    got,
    flags,
    calls: () => got.map(({ call }) => call),
    run: () => project.run('--update-expected', ...flags),
  };
}

it("the recipe sends Synthea's hospitals and practitioners first, and each file once", async () => {
  const names = ["Abe604_O'Hara (2)", 'hospitalInformation1', 'practitionerInformation1', 'Zoë_Núñez'];
  const files = Object.fromEntries(names.map((name) => [`fhir/${name}.json`, bundle('transaction', name.slice(0, 2))]));
  const { run, got } = await loading(files, recipe('A Synthea folder').setup[0]);
  expect((await run()).text).toContain('loaded 4 files with 4 writes');
  expect(got.map(({ call, body }) => `${call} ${JSON.parse(body).entry[0].resource.id}`)).toEqual(
    ['ho', 'pr', 'Ab', 'Zo'].map((id) => `POST /fhir/ ${id}`),
  );
});

it('takes resources and NDJSON as people save them, with the headers of its entry', async () => {
  const ndjson = `\uFEFF${lines(patient('a'), patient()).join('\r\n\r\n')}\r\n`;
  const files = {
    'data/1 one.json': `\uFEFF{\r\n"resourceType": "Observation", "id": "o", "value": 1.50 }`,
    'data/2.ndjson': ndjson,
    'data/3.NDJSON': Buffer.from(ndjson, 'utf16le'),
    'data/4.ndjson': lines(patient('b'), patient('c')).join('\r'),
    'data/deep/5.json': { ...bundle('collection'), id: 'kept' },
    'data/.DS_Store': 'x',
    'data/README.md': 'Ours.',
  };
  const { run, calls, got } = await loading(files, {
    load: ['data', '!**/*.md'],
    headers: { Authorization: 'Bearer abc-1' },
  });
  expect((await run()).code).toBe(0);
  const twice = ['PUT /fhir/Patient/a', 'POST /fhir/Patient'];
  expect(calls()).toEqual([
    'PUT /fhir/Observation/o',
    ...twice,
    ...twice,
    'PUT /fhir/Patient/b',
    'PUT /fhir/Patient/c',
    'PUT /fhir/Bundle/kept',
  ]);
  expect(got[0]).toMatchObject({
    body: expect.stringMatching(/^\{[^]*1\.50/),
    headers: { authorization: 'Bearer abc-1', 'content-type': 'application/fhir+json' },
  });
});

it.each([
  ['a glob that finds nothing', {}, { load: ['data/*', 'dta/*'] }, /a\.yaml:\d+:\d+ {2}no file matches dta/],
  ['broken JSON', { 'data/b.json': '{\n"resourceType": "Patient",\n}' }, {}, /data\/b\.json:3:1 {2}not valid JSON/],
  ['an empty file', { 'data/b.json': '' }, {}, /data\/b\.json:1:1 {2}not valid JSON/],
  ['JSON that is no resource', { 'data/b.json': [patient('b')] }, {}, /b\.json:1 {2}this is no FHIR resource/],
  [
    'a line that is cut',
    { 'data/b.ndjson': `${lines(patient('b'))}\n\n{"resourceType":` },
    {},
    /b\.ndjson:3 {2}not valid JSON/,
  ],
  [
    'NDJSON in Latin-1',
    { 'data/b.ndjson': Buffer.from(`${lines(patient('é'))}\n`, 'latin1') },
    {},
    /b\.ndjson {2}the file is not UTF-8/,
  ],
  ['XML', { 'data/b.xml': '\uFEFF<Patient/>' }, {}, /b\.xml {2}this file is XML/],
  ['a zip', { 'data/b.zip': 'PK\x03\x04' }, {}, /this file is compressed with zip/],
  ['a gzip that is cut', { 'data/b.json.gz': gzipSync('{}').subarray(0, 12) }, {}, /cannot be read: unexpected end/],
  ['a line with no resource', { 'data/b.ndjson': `{}\n${lines(patient('b'))}` }, {}, /b\.ndjson:1 {2}this is no FHIR/],
  [
    'an entry that cannot be unpacked',
    { 'data/b.json': { ...bundle('batch'), entry: [{ request: { method: 'DELETE', url: 'Patient/b' } }] } },
    { unpack: true },
    /entry 1 of this Bundle neither creates nor updates/,
  ],
  ['a history Bundle', { 'data/b.json': bundle('history', 'b') }, { unpack: true }, /this is a history Bundle/],
  ['a save of a path', {}, { save: { id: 'entry.0.id' } }, /id needs \{ loaded: TYPE \}/],
  ['an id that leads elsewhere', { 'data/b.json': patient('..') }, {}, /is no FHIR id/],
  ['a key that load has no use for', {}, { wait: 5 }, /wait does not go with load/],
  [
    'a broken body',
    { 'b.json': '{\n\n,' },
    { load: undefined, method: 'POST', body: '@b.json' },
    /b\.json:3:1 {2}not valid JSON/,
  ],
])('check and a run both find %s, and nothing is sent', async (_, files, entry, words) => {
  const { project, run, got, flags } = await loading({ 'data/a.json': patient('a'), ...files }, entry);
  const found = { code: 3, text: expect.stringMatching(words) };
  expect([await project.cli('check', ...flags), await run(), got]).toMatchObject([found, found, []]);
});

it('refuses files that hold no resource, as a failed export leaves them', async () => {
  const { run } = await loading({ 'data/a.ndjson': '\n' });
  expect(await run()).toMatchObject({ code: 3, messages: expect.stringContaining('nothing to load') });
});

it('refuses a file over the limit without reading it', async () => {
  const { project, run } = await loading({ 'data/a.json': patient('a') });
  truncateSync(project.path('execution_scripts/data/a.json'), 2 ** 33);
  expect((await run()).messages).toContain('larger than the limit of 256 MiB');
});

it('holds a gzipped file to the limit as it is unzipped', async () => {
  const megabyte = gzipSync(Buffer.alloc(2 ** 20, ' '));
  const { run } = await loading({ 'data/a.json.gz': Buffer.concat(Array(257).fill(megabyte)) });
  expect((await run()).messages).toContain('larger than the limit of 256 MiB');
});

describe('a write', () => {
  const [PUT, POST] = [{ 'data/a.json': patient('a') }, { 'data/a.json': bundle('batch', 'a', 'b') }];

  it('that is put off is sent again, when the server says', async () => {
    const { run, got } = await loading(
      POST,
      {},
      [429, refusal, { 'retry-after': '1' }],
      [503, {}, { 'retry-after': '0' }],
    );
    expect([(await run()).code, got.length, got[1].at - got[0].at >= 990]).toEqual([0, 3, true]);
  });

  it.each([[HANG_UP], [[502]], [[504]]])(
    'that may have taken effect (%j) is repeated only if it is a PUT',
    async (reply) => {
      const [put, post] = [await loading(PUT, {}, reply), await loading(POST, {}, reply)];
      expect([(await put.run()).code, put.got.length, (await post.run()).code, post.got.length]).toEqual([0, 2, 3, 1]);
    },
  );

  const entries = (...statuses) => ({
    resourceType: 'Bundle',
    type: 'batch-response',
    entry: statuses.map((status) => ({ response: { status, outcome: status > '3' ? refusal : undefined } })),
  });
  it.each([
    [[200, entries('201 Created', '422')], /1 of its 2 entries failed\nEntry 2 \(PUT Patient\/b\) got 422: Slow down/],
    [
      [200, `<Bundle><type value="batch-response"/>${'<response><status value="400"/></response>'.repeat(2)}</Bundle>`],
      /Entry 1 .* got 400/,
    ],
    [[200, refusal], /answered 200, but with an error[^]*Slow down/],
    [[200, '<!DOCTYPE html><title>Sign in</title>'], /answered 200, but with a web page/],
    [[302, {}, { location: '/login' }], /was redirected \(302\) to \S+\/login, so it may have written nothing/],
    [[303, {}, { location: '/login' }], /was redirected \(303\)/],
    [[422, refusal], /answered 422[^]*Slow down/],
    [[429, refusal, { 'retry-after': '86400' }], /answered 429/],
  ])('that is refused by %j fails setup with its file, from load and from a request', async (reply, words) => {
    for (const entry of [{}, { load: undefined, method: 'POST', body: '@data/a.json' }]) {
      const { project, run, got } = await loading(POST, entry, reply);
      const { script, messages, text } = await run();
      expect([script.outcome, messages, got.length]).toEqual(['error', expect.stringMatching(words), 1]);
      expect([text.includes('start_run'), project.files(/expected/)]).toEqual([false, []]);
      if (!entry.body) expect(messages).toContain('execution_scripts/data/a.json: ');
    }
  });

  it.each([
    ['a reply to one of its entries', POST, entries('201')],
    ['an echo', POST, bundle('batch', 'a', 'b')],
    ['entries with no status', POST, entries(undefined, undefined)],
    ['entries that are only accepted', POST, entries('202', '202')],
    ['a word that is no success', POST, entries('Created', 'BadRequest')],
    [
      'an error in XML',
      PUT,
      '<OperationOutcome xmlns="http://hl7.org/fhir"><issue><severity value="error"/></issue></OperationOutcome>',
    ],
    ['JSON that is not FHIR', PUT, { message: 'Down for maintenance' }],
  ])('that gets a 200 with %s stops the load', async (_, files, reply) => {
    const { project, run } = await loading(files, {}, [200, reply]);
    expect([(await run()).outcomes, project.files(/expected/)]).toEqual([['error'], []]);
  });

  it('is posted once, when half a batch is throttled and the retry is too large', async () => {
    const people = Array.from({ length: 12 }, (_, index) => ({
      resourceType: 'Patient',
      name: [{ text: `P${index}` }],
    }));
    const capabilities = { rest: [{ interaction: [{ code: 'transaction' }] }] };
    const half = entries(...Array(6).fill('201'), ...Array(6).fill('429'));
    const { run, got } = await loading(
      { 'data/a.ndjson': lines(...people).join('\n') },
      {},
      [200, capabilities],
      [200, half],
      [413],
    );
    expect((await run()).code).toBe(0);
    expect(got.slice(3).map(({ body }) => JSON.parse(body))).toEqual(people.slice(6));
  });

  it('that is answered with another id takes its references along', async () => {
    const goal = { resourceType: 'Goal', id: 'g', subject: { reference: 'Patient/a' } };
    const { run, got } = await loading({ ...PUT, 'data/b.json': goal }, {}, [201, patient('77')]);
    await run();
    expect(JSON.parse(got[1].body).subject.reference).toBe('Patient/77');
  });

  it('binds a reference by identifier only to a resource that has it', async () => {
    const goal = { resourceType: 'Goal', id: 'g', subject: { reference: 'Patient?identifier=urn:mrn|7' } };
    const { run, got } = await loading({ 'data/a.json': goal }, {}, [200, { entry: [{ resource: patient('other') }] }]);
    expect((await run()).messages).toContain('did not match exactly one');
    expect(got[0]).toMatchObject({
      call: 'GET /fhir/Patient?identifier=urn:mrn%7C7',
      headers: { 'cache-control': 'no-cache' },
    });
  });

  it.each([{ skip_refused: true }, { expect_status: [200, 422] }])(
    'that is refused is left out and listed with %j',
    async (keys) => {
      const goal = { resourceType: 'Goal', id: 'g', expressedBy: { reference: 'Patient/a' } };
      const files = { ...PUT, 'data/b.json': goal };
      expect((await (await loading(files, {}, [422, refusal])).run()).messages).toContain('add "skip_refused: true"');
      const { run, got } = await loading(files, keys, [422, refusal]);
      expect(await run()).toMatchObject({
        code: 0,
        messages: expect.stringMatching(/1 Patient, answered 422.*Slow down/),
      });
      expect(JSON.parse(got[1].body).expressedBy).toEqual({ display: 'Not loaded' });
    },
  );

  it('that completes a cycle and gets an allowed 409 is reported', async () => {
    const linked = (id, other) => ({ ...patient(id), link: [{ other: { reference: `Patient/${other}` } }] });
    const files = { 'data/a.json': linked('a', 'b'), 'data/b.json': linked('b', 'a') };
    const { run } = await loading(
      files,
      { expect_status: [201, 409] },
      [201, patient('b')],
      [201, patient('a')],
      [409, refusal],
    );
    expect((await run()).messages).toContain('such as Patient/b, without a reference that closes a cycle');
  });

  it('stands with the expect_status that the message gives', async () => {
    const reply = [200, entries('201', '404')];
    const entry = { load: undefined, method: 'POST', body: '@data/a.json' };
    const { messages } = await (await loading(POST, entry, reply)).run();
    const expect_status = JSON.parse(/add expect_status: (.*)/.exec(messages)[1]);
    for (const keys of [entry, {}])
      expect((await (await loading(POST, { ...keys, expect_status }, reply)).run()).code).toBe(0);
  });

  it('of a resource that the script spells out is refused by a web page too, and an OperationOutcome may be stored', async () => {
    const written = await loading({}, { load: undefined, method: 'POST', body: patient('a') }, [200, '<html>Sign in']);
    const outcome = await loading({ 'data/a.json': refusal }, {}, [201, refusal]);
    expect([(await written.run()).code, (await outcome.run()).code]).toEqual([3, 0]);
  });

  it('goes on through a redirect that keeps it a write', async () => {
    const { run, calls } = await loading(POST, {}, [308, {}, { location: '/r4' }]);
    expect([(await run()).code, calls()]).toEqual([0, ['POST /fhir/', 'POST /r4']]);
  });
});
