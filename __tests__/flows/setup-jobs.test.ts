// Jobs and throttling, as real servers are documented to do them.
import { expect, it } from 'vitest';
import { readBody, serve } from '../support/http.js';
import { echo, SCRIPT } from '../support/scripts.js';
import { forTest, useInferno } from '../support/servers.js';

const inferno = useInferno();
const outcome = (diagnostics, code = 'processing') => ({
  resourceType: 'OperationOutcome',
  issue: [{ severity: 'error', code, diagnostics }],
});
const ACCEPTED = [202, {}, { 'content-location': '/job' }];
const AIDBOX_START = [200, {}, { 'content-location': '/job' }];
const importing = (url) => [{ url: `${url}/$import`, method: 'POST', wait: 3000 }];

/** The server gives `replies` in turn, as [status, body, headers], and then the last one again. */
async function run(setupFor, replies, files = {}) {
  const got = [];
  const { url } = await forTest(
    serve(async (request, response) => {
      got.push({ method: request.method, headers: request.headers, body: `${await readBody(request)}` });
      const [status, body = {}, headers] = replies[got.length - 1] ?? replies.at(-1);
      if (status === 0) response.destroy();
      else response.writeHead(status, headers).end(JSON.stringify(body));
    }),
  );
  const project = inferno.project({ [SCRIPT]: { setup: setupFor(url), ...echo() }, ...files });
  return { ...(await project.run('--update-expected')), got, baselines: project.files(/expected/) };
}

it.each([
  [
    'Microsoft',
    ACCEPTED,
    [200, { output: [], error: [{ count: 2, url: 'http://store/errors.ndjson' }] }],
    'errors.ndjson',
  ],
  ['Medplum', ACCEPTED, [200, { resourceType: 'AsyncJob', status: 'error', output: outcome('Bad line') }], 'Bad line'],
  ['Aidbox', AIDBOX_START, [200, { status: 'done', outcome: 'failed', error: { message: 'No file' } }], 'No file'],
  ['HAPI', ACCEPTED, [500, outcome('Job is in FAILED state')], 'FAILED state'],
  ['HAPI, when it is cancelled', ACCEPTED, [404, outcome('Job was cancelled')], 'cancelled'],
])("a job that fails in the way of %s fails setup at once, with the server's words", async (_, start, end, words) => {
  const inTwoEntries = (url) => [
    { url: `${url}/$import`, method: 'POST', save: { job: { header: 'Content-Location' } } },
    { url: '{saved.job}', wait: 3000 },
  ];
  for (const setup of [importing, inTwoEntries]) {
    const { got, ...result } = await run(setup, [start, end]);
    expect(result).toMatchObject({ code: 3, baselines: [], messages: expect.stringMatching(`job failed[^]*${words}`) });
    expect(got).toHaveLength(2);
  }
});

it.each([
  [[AIDBOX_START, [200, { status: 'in-progress' }], [200, { status: 'done', outcome: 'succeeded' }]]],
  [[ACCEPTED, [502], [500, outcome('Busy', 'transient')], [429], [200, { output: [], error: [] }]]],
  [[[503], ACCEPTED, [200, { request: '/$export', error: [{ type: 'OperationOutcome', url: '/warnings' }] }]]],
])('a job that is slow, or meets a passing fault, is followed to its end: %j', async (replies) => {
  const { code, got } = await run(importing, replies);
  expect({ code, requests: got.length }).toEqual({ code: 0, requests: replies.length });
});

it.each([[400], [500], [504], [0]])('a POST under wait that gets %d is not sent again', async (status) => {
  const { code, got } = await run(importing, [[status]]);
  expect({ code, requests: got.length }).toEqual({ code: 3, requests: 1 });
});

it('a Retry-After as long as the wait does not use it up', async () => {
  const replies = [[202, {}, { 'content-location': '/job', 'retry-after': '120' }], [200]];
  expect((await run((url) => [{ ...importing(url)[0], wait: 2 }], replies)).code).toBe(0);
});

it.each([{ load: 'a.json' }, { method: 'POST', body: '@a.json' }])('%j sends throttled entries again', async (keys) => {
  const entry = [...'abc'].map((id) => ({ resource: { resourceType: 'Patient', id }, request: { method: 'POST' } }));
  const reply = (...statuses) => [
    200,
    { resourceType: 'Bundle', type: 'batch-response', entry: statuses.map((status) => ({ response: { status } })) },
  ];
  const { code, got } = await run(
    (url) => [{ url, ...keys }],
    [reply('201', '429', '429'), reply('201', '429'), reply('201')],
    {
      'execution_scripts/a.json': { resourceType: 'Bundle', type: 'batch', entry },
    },
  );
  const sent = got.map(({ body }) =>
    JSON.parse(body)
      .entry.map(({ resource }) => resource.id)
      .join(''),
  );
  expect({ code, sent }).toEqual({ code: 0, sent: ['abc', 'bc', 'c'] });
});

it.each([
  ['refused whole is sent singly', 413, { code: 0, writes: 12 }],
  ['of creates that may have been done is not sent again', 504, { code: 3, writes: 1 }],
])('a batch %s', async (_, status, expected) => {
  const metadata = [200, { rest: [{ interaction: [{ code: 'batch' }] }] }];
  const files = { 'execution_scripts/a.ndjson': '{"resourceType":"Patient"}\n'.repeat(11) };
  const { code, got } = await run((url) => [{ url, load: 'a.ndjson' }], [metadata, [status], [201]], files);
  expect({ code, writes: got.length - 1 }).toEqual(expected);
});

it('a save from a search with several matches warns', async () => {
  const saving = (url) => [{ url, save: { patient: 'entry.0.resource.id' } }];
  const found = (mode) => [200, { type: 'searchset', entry: [{ resource: { id: 'a' } }, { search: { mode } }] }];
  expect((await run(saving, [found('match')])).messages).toContain('the first of 2 matches');
  expect((await run(saving, [found('include')])).messages).toBe('');
});

it("a % in a URL's password is sent as it is", async () => {
  const { code, got, text } = await run((url) => [{ url: url.replace('//', '//ci:100%sure@') }], [[200]]);
  expect(got, text).toHaveLength(1);
  expect({ code, sent: atob(got[0].headers.authorization.slice('Basic '.length)) }).toEqual({
    code: 0,
    sent: 'ci:100%sure',
  });
});
