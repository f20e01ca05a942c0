import { generateKeyPairSync, verify } from 'node:crypto';
import { chmodSync } from 'node:fs';
import { gzipSync } from 'node:zlib';
import { describe, expect, it } from 'vitest';
import { snippetIn } from '../support/advice.js';
import { readBody, serve } from '../support/http.js';
import { recipe } from '../support/manual.js';
import { echo, end, inTurn, offer, SCRIPT, script, start, WITH_COMMANDS } from '../support/scripts.js';
import { forTest, useInferno } from '../support/servers.js';

const inferno = useInferno();
const UPDATE = '--update-expected';
const everything = (project, text) => [text, ...project.files(/^inferno-report|expected/).map(project.read)].join('\n');

/** `answer` gets each request and its number, and gives [status, body, headers]. */
async function recording(answer = () => [200]) {
  const got = [];
  const { url } = await forTest(
    serve(async (request, response) => {
      const asked = {
        call: `${request.method} ${request.url}`,
        headers: request.headers,
        body: `${await readBody(request)}`,
        at: Date.now(),
      };
      const [status, body = {}, headers] = answer(asked, got.push(asked));
      response.writeHead(status, headers).end(body instanceof Buffer ? body : JSON.stringify(body));
    }),
  );
  return { url, got, calls: () => got.map(({ call }) => call) };
}
const running = (setup, ...flags) =>
  inferno.project({ [SCRIPT]: { setup, ...echo() }, 'execution_scripts/import.json': {} }).run(UPDATE, ...flags);

describe('wait', () => {
  const search = (url, wait) => [{ url, wait, save: { first: 'entry.0.id' } }];

  it('goes on until save finds its value, and at its deadline says what it last saw', async () => {
    const [late, never] = [
      await recording((_, turn) => [200, turn < 3 ? {} : { entry: [{ id: 'a' }] }]),
      await recording(() => [200, { total: 0 }]),
    ];
    expect([(await running(search(late.url, 30))).code, late.got.length]).toEqual([0, 3]);
    expect((await running(search(never.url, 0.3))).messages).toMatch(
      /still answered 200 with nothing to save as first: the reply has no "entry"[^]*"total":0/,
    );
  });

  it('does not repeat a POST that was taken', async () => {
    const { url, got } = await recording();
    expect([(await running([{ ...search(url, 5)[0], method: 'POST' }])).code, got.length]).toEqual([3, 1]);
  });

  const importing = (place) =>
    recording(({ call }, turn) =>
      call.includes('$') ? [202, {}, { 'content-location': place }] : [turn < 4 ? 202 : 200],
    );
  const ASKED = ['POST /fhir/$import', ...Array(3).fill('GET /fhir/jobs/7')];

  it("follows the recipe's $import to its end, and starts it once", async () => {
    const { url, calls } = await importing('jobs/7');
    expect([(await running(recipe('Bulk import').setup, '--inputs', `url: ${url}/fhir`)).code, calls()]).toEqual([
      0,
      ASKED,
    ]);
  });

  it.each([undefined, 30])(
    'polls a saved relative Content-Location past its 202s (the start waits %s)',
    async (wait) => {
      const { url, calls } = await importing('/fhir/jobs/7');
      const setup = [
        { url: `${url}/fhir/$import`, method: 'POST', wait, save: { job: { header: 'Content-Location' } } },
        { url: '{saved.job}', wait: 30 },
      ];
      expect([(await running(setup)).code, calls()]).toEqual([0, ASKED]);
    },
  );

  it('honours Retry-After, and says so if that is past its deadline', async () => {
    const { url, got } = await recording((_, turn) =>
      turn === 2 ? [200] : [429, {}, { 'retry-after': turn === 1 ? '1' : '600' }],
    );
    expect([(await running([{ url, wait: 30 }])).code, got[1].at - got[0].at >= 990]).toEqual([0, true]);
    expect((await running([{ url, wait: 1 }])).messages).toContain('It asks for 10 min 0 s more');
  });
});

it('a reply may be gzipped and start with a BOM', async () => {
  const { url } = await recording(() => [200, gzipSync('\uFEFF{"id":"p1"}'), { 'content-encoding': 'gzip' }]);
  expect((await running([{ url, save: { id: 'id' } }])).code).toBe(0);
});

it('a login form may still redirect', async () => {
  const { url, calls } = await recording((_, turn) => (turn === 1 ? [302, {}, { location: '/home' }] : [200]));
  const form = {
    url,
    method: 'POST',
    headers: { 'Content-Type': 'application/x-www-form-urlencoded' },
    body: { user: 'a' },
  };
  expect([(await running([form])).code, calls()]).toEqual([0, ['POST /', 'GET /home']]);
});

describe('a token', () => {
  const granting = (isRight) =>
    recording((asked) => (isRight(asked) ? [200, { access_token: 'PLANTED-token' }] : [401]));

  it('with Basic authentication, as in the recipe', async () => {
    const secret = 'PLANTED:p@ss/w#rd';
    const { url } = await granting(({ headers }) => headers.authorization === `Basic ${btoa(`ci:${secret}`)}`);
    const flags = ['--inputs', `auth_host: ${new URL(url).host}`, '--secret-inputs', `client_secret: '${secret}'`];
    const { code, text } = await running(recipe('A token with Basic authentication').setup, ...flags);
    expect([code, text.includes('PLANTED')], text).toEqual([0, false]);
  });

  it('with private_key_jwt, as in the recipe', async () => {
    const { privateKey, publicKey } = generateKeyPairSync('rsa', { modulusLength: 2048 });
    const assertionIn = ({ body }) => new URLSearchParams(body).get('client_assertion');
    const { url, got } = await granting((asked) => {
      const [head, claims, signature] = assertionIn(asked).split('.');
      return verify('sha384', Buffer.from(`${head}.${claims}`), publicKey, Buffer.from(signature, 'base64url'));
    });
    const project = inferno.project({
      [WITH_COMMANDS]: { ...recipe('A token with private_key_jwt'), ...echo({ text: '{saved.token}' }) },
      'key.pem': privateKey.export({ type: 'pkcs8', format: 'pem' }),
      'sign-assertion.sh': `#!/bin/sh
encode() { openssl base64 -A | tr '+/' '-_' | tr -d =; }
text="$(printf '{"alg":"RS384"}' | encode).$(printf '{"aud":"%s"}' "$1" | encode)"
echo "$text.$(printf %s "$text" | openssl dgst -sha384 -sign key.pem | encode)"
`,
    });
    chmodSync(project.path('sign-assertion.sh'), 0o755);
    const { code, text } = await project.run(UPDATE, '--inputs', `token_url: ${url}/token`);
    const shown = everything(project, text);
    expect([code, shown.includes('PLANTED'), shown.includes(assertionIn(got[0]))], text).toEqual([0, false, false]);
  });
});

describe('a command in setup', () => {
  const making = (command, save = { token: 'access_token' }) => ({
    setup: [{ command, save }],
    ...echo({ text: 'Got {saved.token}' }),
  });
  const commanding = (...entry) =>
    inferno.project({
      [WITH_COMMANDS]: making(...entry),
      'token.json': { access_token: 'PLANTED', other: 'PLANTED-too' },
    });

  it('saves what it prints, which stays out of the log', async () => {
    const project = commanding('cat token.json; cat token.json >&2');
    const { code, text } = await project.run(UPDATE);
    expect([code, everything(project, text).includes('PLANTED'), everything(project, text)]).toEqual([
      0,
      false,
      expect.stringContaining('Got <SECRET:'),
    ]);
  });

  it.each([
    ['cat token.json; echo no key >&2; exit 4', undefined, /setup: the command exited with code 4\nno key/],
    ['cat token.json', { token: 'jwt' }, /the output has no "jwt"\nIts keys: access_token, other/],
    ['cat token.json token.json', undefined, /the output is not JSON/],
    ['cat token.json', { token: { pattern: '/^ey/' } }, /its pattern does not match/],
    ['cat token.json', { token: { header: 'Location' } }, /a command has no headers/],
    ['sleep 60', undefined, /the limit that command-timeout sets/],
  ])('that fails (%s, %j) says why, and not what it printed', async (command, save, words) => {
    const project = commanding(command, save);
    const { messages, text } = await project.run(UPDATE, '--command-timeout', '2');
    expect([messages, everything(project, text).includes('PLANTED')]).toEqual([expect.stringMatching(words), false]);
  });

  it("needs the permission of a step's command, in a step's setup too", async () => {
    const setup = [{ command: 'touch ran' }];
    const inStep = script('sample_results', [start('4', {}, { setup }), end('4')]);
    const project = inferno.project({ [SCRIPT]: { setup, ...echo() }, 'execution_scripts/b.yaml': inStep });
    expect([(await project.run(UPDATE)).outcomes, project.files(/^ran/)]).toEqual([['invalid', 'invalid'], []]);
  });
});

it('an entry of http pauses for its delay', async () => {
  const { url, got } = await recording();
  const steps = offer('x', { http: [url, { url, delay: 0.5 }, '{wait_outputs.confirm_url}'] });
  expect([(await inferno.project({ [SCRIPT]: steps }).run(UPDATE)).code, got[1].at - got[0].at >= 490]).toEqual([
    0,
    true,
  ]);
});

describe("a step's setup", () => {
  async function between(answer) {
    const server = await recording(answer);
    const {
      steps: [first, second, last],
      ...rest
    } = inTurn('sample_results', ['4', '3'], {});
    const next = { ...second, start_run: { runnable: '3', inputs: { seconds: '0' } } };
    const project = inferno.project();
    const write = (...middle) => project.write({ [SCRIPT]: { ...rest, steps: [first, ...middle, last] } });
    return { ...server, project, next, write, setup: [{ url: server.url, method: 'POST' }] };
  }

  it('is what the message of a loop shows, and that cures it', async () => {
    const { project, next, write, setup, got } = await between();
    const { text } = await write({ ...next, start_run: undefined, http: setup }, next).run(UPDATE);
    write(...snippetIn(text.slice(text.indexOf('loop detected')), /^ *- status: done/));
    expect([(await project.run(UPDATE)).outcomes, got.length]).toEqual([['updated'], 2]);
  });

  it('runs once for each attempt and each run of stabilize, and in a partial run only if its step is taken', async () => {
    const { project, next, write, setup, got } = await between();
    write({ ...next, setup });
    const sentBy = async (...words) => (await project.cli(...words), got.splice(0).length);
    expect([
      await sentBy('stabilize', '--runs', '2'),
      await sentBy('run', '--retries', '1', '--inputs', 'text: other'),
      await sentBy('run', '--only', '4'),
      await sentBy('run', '--only', '3'),
    ]).toEqual([3, 2, 0, 1]);
  });

  it('that fails blames no test on the server', async () => {
    let status = 200;
    const { project, next, write, setup } = await between(() => [status]);
    await write({ ...next, setup }).record();
    status = 500;
    const { script: ran, messages } = await project.run();
    expect([ran.outcome, ran.sessions[0].differences, messages]).toEqual([
      'error',
      [],
      expect.stringMatching(/^setup: POST .* answered 500/),
    ]);
  });
});
