// What the sweep cannot say of the gate and the diagnosis: their words, their ways out, and what accepting gives up.
import { describe, expect, it } from 'vitest';
import { answering, editing, HANG_UP, outcome, page, referringElsewhere } from '../inferno/gateway.js';
import { pasteAllowEntries } from '../support/advice.js';
import { EXPECTED } from '../support/scripts.js';
import { useUsCore } from '../support/us-core-case.js';

const usCore = useUsCore();
const ofType = (type, reply) => answering((asked) => asked.type === type, reply);
const everything = (project, text) =>
  [text, ...project.files(/^inferno-report|_expected/).map(project.read)].join('\n');

it('a known failure that misses more elements names only those, and accepting says what it gives up', async () => {
  const { project, run, record } = await usCore.open(['2.2', '2.15']);
  await record();
  const losing = editing('Patient', (patient) =>
    ['telecom', 'address', 'extension'].forEach((name) => delete patient[name]),
  );
  const { code, script, aboveFold } = await run([losing]);
  const [{ kind, whatIsNew }] = script.sessions[0].differences;
  expect([code, kind, whatIsNew[0].split(', ').length]).toEqual([3, 'other-failure', 15]);
  expect([aboveFold.includes('address.postalCode'), aboveFold.includes('communication')], aboveFold).toEqual([
    true,
    false,
  ]);
  expect(project.read('inferno-report/summary.md')).toContain('No required test stops passing, but 1 result');

  const { stdout } = await run([
    answering(({ type, query }) => type === 'Immunization' && !query.has('_revinclude'), outcome(404)),
  ]);
  const accepted = await project.cli('accept', 'inferno-report');
  for (const text of [stdout, accepted.stdout, project.read('inferno-report/summary.md')])
    expect(text).toContain('4 required tests stop passing.');
});

it('a search that already fails is worse when it is refused, under any status', async () => {
  const { run, record } = await usCore.open(['2.12']);
  await record();
  for (const status of [400, 403, 404, 200]) {
    const { code, text } = await run([answering(({ query }) => query.has('period'), outcome(status))]);
    expect([code, text.includes('other-failure')], text).toEqual([3, true]);
  }
});

it('with compare_requests, a next page that fails under a passing test is worse', async () => {
  const { gateway, run, record } = await usCore.open(['2.3'], { comparison_config: { compare_requests: true } });
  const paging = (reply) => async (asked, next) => {
    if (asked.query.has('_getpages')) return reply;
    const { status, body } = await next(asked);
    return {
      status,
      body: body.entry ? { ...body, link: [{ relation: 'next', url: `${gateway.url}?_getpages=7` }] } : body,
    };
  };
  await record([paging({ status: 200, body: { resourceType: 'Bundle', type: 'searchset' } })]);
  expect(await run([paging(outcome(500))])).toMatchObject({
    code: 3,
    aboveFold: expect.stringMatching(/new cause.*answered 500/),
  });
});

describe('an outage is said once, and gives no baseline:', () => {
  const GROUPS = ['2.2', '2.3', '2.15'];

  it('a token that dies half-way, with the test at which it did', async () => {
    const { project, run } = await usCore.open(GROUPS);
    let hasExpired = false;
    const expiring = answering(({ type }) => (hasExpired ||= type === 'AllergyIntolerance'), outcome(401));
    const { causes, aboveFold } = await run([expiring]);
    expect([causes, aboveFold]).toEqual([
      ['server'],
      expect.stringMatching(/answered 401 to \d+ requests, from 2.3.01 .* on,[^]*token may have expired/),
    ]);
    expect([aboveFold.includes('no data'), aboveFold.includes('allow'), project.files(/expected/)]).toEqual([
      false,
      false,
      [],
    ]);
  });

  it.each([
    [521, 'error code: 521'],
    [404, 'default backend - 404'],
    [200, { message: 'Down for maintenance' }],
  ])('a gateway that answers %d with %j from the 12th request on', async (status, body) => {
    const { project, record } = await usCore.open(GROUPS);
    const { causes, aboveFold } = await record([answering(({ number }) => number >= 11, { status, body })]);
    expect({ causes, files: project.files(/expected/) }).toEqual({ causes: ['server'], files: [] });
    expect(aboveFold).toContain(body.message ?? body);
  });

  it('a validator that lacks the guide', async () => {
    const { project, record } = await usCore.open(['2.3', '2.15']);
    usCore.findIn(undefined, ({ resourceType, meta }) => [
      {
        level: 'WARNING',
        location: `${resourceType}.meta.profile[0]`,
        message: `Profile reference '${meta.profile[0]}' has not been checked because it could not be found`,
      },
    ]);
    const { causes, aboveFold } = await record();
    expect({ causes, files: project.files(/expected/) }).toEqual({ causes: ['validator'], files: [] });
    expect(aboveFold).toContain("the validator lacks the suite's profiles");
  });

  it('a sign-in page with a 200', async () => {
    const { run } = await usCore.open(GROUPS);
    const toLogin = { status: 302, headers: { location: '/login' } };
    const { causes, aboveFold } = await run([({ path }) => (path === '/login' ? page(200, 'Sign in') : toLogin)]);
    expect([causes, aboveFold]).toEqual([
      ['server'],
      expect.stringMatching(/answered HTML[^]*GET \S+\/login answered 200: .*Sign in/),
    ]);
  });

  it('a FHIR base that refuses the tokens of a working token endpoint, whose URL is secret', async () => {
    const { gateway, project, run } = await usCore.open(['2.1', '2.2']);
    const tokens = { status: 200, body: { access_token: 'a-new-token', token_type: 'Bearer', expires_in: 1 } };
    const login = `smart_auth_info: { refresh_token: refresh-1, client_id: ci, token_url: '${new URL('/as/token.oauth2', gateway.url)}' }`;
    const layers = [
      answering(({ path }) => path.startsWith('/as/'), tokens),
      answering(({ type }) => type !== 'metadata', outcome(401)),
    ];
    expect([
      (await run(layers, '--secret-inputs', login, '--inputs', 'patient_ids: example')).causes,
      project.files(/expected/),
    ]).toEqual([['server'], []]);
  });

  it('a server that dies, whose URL is secret', async () => {
    const { gateway, project, run } = await usCore.open(GROUPS);
    const dying = (asked, next) => (asked.number === 12 ? (gateway.close(), HANG_UP) : next(asked));
    const { aboveFold, text } = await run([dying], '--secret-inputs', `url: ${gateway.url}`);
    expect(aboveFold).toContain('nothing listens at <SECRET:url>');
    expect(everything(project, text).match(new RegExp(`.{0,40}[: ]${new URL(gateway.url).port}\\b`))).toBeNull();
  });
});

describe('no outage:', () => {
  it('a gateway that times out on each search with _revinclude', async () => {
    const { run, record } = await usCore.open(['2.3', '2.14', '2.15']);
    await record();
    const { code, causes, outcomes } = await run([
      answering(({ query }) => query.has('_revinclude'), page(504, 'Gateway Time-out')),
    ]);
    expect({ code, causes, outcomes }).toEqual({ code: 3, causes: [], outcomes: ['mismatch'] });
  });

  it('references under another base, which the kit follows without its token', async () => {
    const { gateway, record } = await usCore.open(['2.3', '2.12', '2.15'], {
      inputs: { smart_auth_info: { access_token: 'a-token' } },
    });
    const { causes, outcomes } = await record(referringElsewhere(gateway));
    expect({ causes, outcomes }).toEqual({ causes: [], outcomes: ['updated'] });
  });
});

describe('no dead end: the allow entry in the message makes it green, for', () => {
  async function follow({ project, run, record }, layers, cause, ...flags) {
    const { code, causes, text } = await run(layers, ...flags);
    expect([code, causes, project.files(/expected/)], text).toEqual([3, cause ? [cause] : [], []]);
    pasteAllowEntries(project, text);
    expect((await record(layers, ...flags)).outcomes).toEqual(['updated']);
    expect([(await run(layers, ...flags)).outcomes, project.files(/_expected.json$/)]).toEqual([
      ['passed'],
      [EXPECTED],
    ]);
    return text;
  }

  it('a validator that crashes on one resource', async () => {
    usCore.findIn('Immunization', () => {
      throw new Error('java.lang.NullPointerException');
    });
    await follow(await usCore.open(['2.3', '2.15']), [], 'validator');
  });

  it('one lasting terminology warning', async () => {
    const message = 'Error from https://tx.fhir.org/r4: 500 Internal Server Error';
    usCore.findIn('Immunization', () => [{ level: 'WARNING', location: 'Immunization.vaccineCode', message }]);
    await follow(await usCore.open(['2.15']), [], 'terminology');
  });

  it('two types that a gateway always refuses, where we may not ask', async () => {
    const layers = [ofType('Goal', page(404, 'Not Found')), ofType('Immunization', page(404, 'Not Found'))];
    await follow(await usCore.open(['2.14', '2.15', '2.3']), layers, 'server', '--no-follow-up-requests');
  });

  it("tests that end in the kit's own error, which are said once, with their request", async () => {
    const layers = [answering(({ query }) => query.has('_revinclude'), outcome(400))];
    const text = await follow(await usCore.open(['2.4', '2.12', '2.15']), layers, undefined, '--fail-on', 'difference');
    expect([text.match(/ended in an error/g).length, text]).toEqual([
      1,
      expect.stringMatching(/and 2 more[^]*_revinclude.* answered 400/),
    ]);
  });
});

it('one type that is refused is the same regression in a whole run and in a partial one', async () => {
  const { run, record } = await usCore.open(['2.15', '2.3']);
  await record();
  for (const status of [403, 503]) {
    const layers = [ofType('Immunization', outcome(status))];
    const [whole, part] = [await run(layers), await run(layers, '--only', '2.15')];
    const [cause] = whole.aboveFold.match(/^- .*/m);
    expect([cause, part.aboveFold, whole.causes, part.causes]).toEqual([
      expect.stringContaining(`answered ${status}`),
      expect.stringContaining(cause),
      [],
      [],
    ]);
  }
});

it.each([
  ['an Authorization header', { headers: { Authorization: 'Bearer {saved.jwt}' } }],
  ['a header named like a key', { headers: { 'X-Api-Key': 'v1 key={saved.jwt}; eu' } }],
  ['a parameter named like a key', { query: '?api_key={saved.jwt}' }],
])('a value that is sent in %s is a secret, whatever it was saved as', async (_, { query = '', headers }) => {
  const setup = [
    { url: '{inputs.url}/login', save: { jwt: 'value' } },
    { url: `{inputs.url}/Patient/example${query}`, headers },
  ];
  const { project, run } = await usCore.open(['2.3'], { setup });
  const layers = [
    answering(({ type }) => type === 'login', { status: 200, body: { value: 'PLANTED.jwt' } }),
    () => outcome(401, 'PLANTED.jwt is no good'),
  ];
  const { text } = await run(layers);
  expect([text.includes('<SECRET:jwt> is no good'), everything(project, text).includes('PLANTED')], text).toEqual([
    true,
    false,
  ]);
});
