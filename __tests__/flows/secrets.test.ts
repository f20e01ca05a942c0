import { describe, expect, it } from 'vitest';
import { stringify } from 'yaml';
import { runAction } from '../github/runner.js';
import { serve } from '../support/http.js';
import {
  CONFIRM,
  echo,
  end,
  EXPECTED,
  offer,
  oneRun,
  SCRIPT,
  script,
  start,
  WITH_COMMANDS,
} from '../support/scripts.js';
import { forTest, newGitHub, useInferno } from '../support/servers.js';

const inferno = useInferno();

/** Every encoding keeps the letters, so a search for the marker finds them all. */
const planted = (name) => `PLANTED${name} a/b+"c"&<d>`;

describe('secrets', () => {
  it('appear in no log, summary, comment, artifact or written file', async () => {
    const jwks = JSON.stringify({ keys: [{ kty: 'EC', d: 'PLANTEDkeypart' }] });
    const credentials = { login: { client_secret: planted('script'), jwks }, oauth: '@oauth.json' };
    const project = inferno.project({
      'execution_scripts/credentials.yaml': oneRun('sample_inputs', '2', credentials),
      'execution_scripts/credentials_expected.json': [
        {
          test_id: 'sample_inputs-credentials-auth',
          result: 'fail',
          result_message: 'was PLANTEDold',
          inputs: [{ name: 'login', type: 'auth_info', value: '{"access_token":"PLANTEDold"}' }],
        },
      ],
      'execution_scripts/oauth.json': { access_token: planted('file') },
      'execution_scripts/preset.yaml': oneRun(
        { suite: 'sample_inputs', preset: 'preset.json' },
        '2',
        {},
        { compare_io: true },
      ),
      'execution_scripts/preset.json': { inputs: [{ name: 'oauth', value: { access_token: planted('preset') } }] },
      'execution_scripts/invalid.yaml':
        'sessions: [{ suite: x }]\nsteps:\n  - start_run:\n      inputs:\n        login:\n          client_secret: PLANTEDsource: [',
      [SCRIPT]: echo({ verdict: 'fail' }),
      [WITH_COMMANDS]: offer('', {
        command: `printf '%s\\n' {wait_outputs.offer} | tee server.log; printf %s {wait_outputs.offer} | cut -c 1-14; ${CONFIRM}; exit 1`,
      }),
    });
    const written = new Set(project.files());
    const github = await newGitHub();
    const secrets = {
      text: planted('input'),
      offered: planted('offered'),
      login: { refresh_token: planted('merged') },
    };
    const { log, summary, outputs, report } = await runAction(github, project.dir, {
      'inferno-base-url': inferno.url,
      'secret-inputs': stringify(secrets),
      'artifact-paths': 'server.log',
      'start-command': `echo ${encodeURIComponent(planted('input'))}`,
    });

    expect(report.scripts.map(({ outcome }) => outcome)).toEqual([
      'no-baseline',
      'error',
      'mismatch',
      'invalid',
      'no-baseline',
    ]);
    const newFiles = project.files(/^execution_scripts/).filter((name) => !written.has(name));
    const everything = {
      log,
      summary,
      comment: github.comments[0].body,
      ...github.download(outputs['artifact-id']),
      ...Object.fromEntries(newFiles.map((name) => [name, project.read(name)])),
    };
    expect(
      Object.entries(everything).flatMap(
        ([name, text]) => text.match(/.{0,40}PLANTED.{0,20}/g)?.map((leak) => `${name}: ${leak}`) ?? [],
      ),
    ).toEqual([]);
    expect(everything['report.html']).toContain('sent as &lt;SECRET:client_secret&gt;');
    expect([everything['logs/server.log'], everything['logs/start-command.log']]).toEqual([
      '<SECRET:offered>\n',
      '<SECRET:text>\n',
    ]);
  });

  it('can be rotated, and hide no other change', async () => {
    const steps = [
      start('2'),
      { status: 'done', last_completed: '2', start_run: { runnable: '3', inputs: { nurse: 'nurse' } } },
      end('3'),
    ];
    const given = (round, doctor = `word-${round}`) => [
      '--secret-inputs',
      stringify({ doctor, login: { client_secret: `secret ${round}`, access_token: `token-${round}` } }),
    ];
    const project = await inferno
      .project({ [SCRIPT]: script('sample_inputs', steps, { compare_io: true }) })
      .record(...given('one'));
    expect((await project.run(...given('two'))).outcomes).toEqual(['passed']);
    expect((await project.run(...given('two'), '--inputs', 'nurse: other')).outcomes).toEqual(['mismatch']);
  });

  it("in the Ruby CLI's baseline still match, before and after a rotation", async () => {
    const project = inferno.project({ [SCRIPT]: echo({ text: 'first-value' }) });
    project.write({ [EXPECTED]: await inferno.api.results((await project.run()).script.sessions[0].id) });
    for (const text of ['first-value', 'second-value'])
      expect((await project.run('--secret-inputs', `text: ${text}`)).outcomes).toEqual(['passed']);
    expect((await project.run('--inputs', 'text: second-value')).outcomes).toEqual(['mismatch']);
  });

  it('that are also a status or part of an id change no verdict', async () => {
    const project = await inferno.project({ [SCRIPT]: echo() }).record();
    const secrets = ['--secret-inputs', 'a: pass\nb: fail\nc: sample_results\nd: hello'];
    expect((await project.run(...secrets)).outcomes).toEqual(['passed']);
    expect((await project.run(...secrets, '--inputs', 'verdict: no')).script.sessions[0].differences[0]).toMatchObject({
      kind: 'regression',
    });
  });

  it.each([
    'token: *PLANTED',
    'auth: {access_token:PLANTED}',
    '{token:PLANTED}',
    'auth: {token: a,PLANTED}',
    'a: [{b:PLANTED}]',
  ])('are not quoted when secret-inputs is %s', async (given) => {
    const { code, text } = await inferno.project().cli('run', '--secret-inputs', given);
    expect([code, text.includes('PLANTED'), text.includes('line 1')]).toEqual([1, false, true]);
  });

  it('may be blank, as in the run of a fork', async () => {
    const given = 'token:\n"other": \nauth: { access_token: , client_id: a }';
    expect((await inferno.project({ [SCRIPT]: echo() }).run('--secret-inputs', given)).outcomes).toEqual([
      'no-baseline',
    ]);
  });

  it.each([
    'suites -I htp://user:PLANTED@host',
    'session status a -I user:PLANTED@host:80',
    'execute --suite a -o json -I ftp://user:PLAN/TED@host',
    'run --secret-input=a:PLANTED',
    'record htp://user:PLANTED@host/a/b',
  ])('are in no error of: %s', async (command) => {
    const { code, text } = await inferno.project().cli(...command.split(' '));
    expect([code > 0, text]).toEqual([true, expect.not.stringMatching(/PLAN|TED/)]);
  });

  it.each([
    ['an error', 500, 'text/plain', {}],
    ['a page', 200, 'text/html', { method: 'POST', body: { resourceType: 'Patient' } }],
    ['a value that cannot be saved', 200, 'text/plain', { save: { a: { pattern: '/x{9}/' } } }],
  ])('with report-bodies off, setup quotes nothing of %s', async (_, status, type, entry) => {
    const { url } = await forTest(
      serve((_, response) => response.writeHead(status, { 'content-type': type }).end('<p>Okafor</p>')),
    );
    const project = inferno.project({ [SCRIPT]: { ...echo(), setup: [{ url, ...entry }] } });
    expect((await project.run()).messages).toContain('Okafor');
    const { text, messages } = await project.run('--no-report-bodies');
    expect(messages).toContain('set report-bodies to true');
    expect([text, ...project.files().map(project.read)].join()).not.toContain('Okafor');
  });
});
