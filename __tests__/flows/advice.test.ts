// Each test takes advice from what the product printed, applies it as it stands, and sees the trouble go.
// Suggested rules are followed in triage.test.ts, and what needs US Core in real/gate.test.ts and real/advice.test.ts.
import { renameSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { parse, stringify } from 'yaml';
import { runCheck, newRun } from '../github/pull-request.js';
import { fixCommandIn, paste, pasteAllowEntries, snippetIn } from '../support/advice.js';
import { freePort, sendJson, serve, until } from '../support/http.js';
import { Project } from '../support/project.js';
import { CONFIRM, echo, end, offer, oneRun, SCRIPT, script, slow, start } from '../support/scripts.js';
import { forTest, newGitHub, useInferno } from '../support/servers.js';

const inferno = useInferno();
const UPDATE = '--update-expected';
const edit = (project, change, path = SCRIPT) => project.write({ [path]: change(parse(project.read(path))) });
const answering = (answer) => forTest(serve((request, response) => sendJson(response, ...answer(request))));
const CAPABILITIES = { fhirVersion: '4.0.1', software: { version: '1' } };

describe('a snippet:', () => {
  it('the steps for a wait and for an end that no step matches', async () => {
    const project = inferno.project({ [SCRIPT]: script('sample_waits', [start('4', { offered: 'x' })]) });
    for (const status of ['waiting', 'done']) {
      const step = snippetIn((await project.run(UPDATE)).text, new RegExp(`- status: ${status}`));
      edit(project, (written) => ({ ...written, steps: [...written.steps, ...step] }));
    }
    expect((await project.run(UPDATE)).outcomes).toEqual(['updated']);
  });

  it('the setup that fetches a token for a client secret', async () => {
    const { url } = await answering(() => [200, { access_token: 'fetched-token' }]);
    const inputs = {
      reader: { client_id: 'ci', client_secret: 'alone-here' },
      writer: { access_token: 'for-writing' },
    };
    const project = inferno.project({ [SCRIPT]: oneRun('sample_tokens', '1', inputs) });
    const { text } = await project.run();
    const [setup, given] = [snippetIn(text, /^ *setup:/), snippetIn(text, /^ *reader: /)];
    project.write({ [SCRIPT]: { ...setup, ...oneRun('sample_tokens', '1', { ...inputs, ...given }) } });
    const after = await project.run(
      UPDATE,
      '--inputs',
      `token_url: ${url}`,
      '--secret-inputs',
      'client_secret: alone-here',
    );
    expect([after.code, after.text.includes('send no token')], after.text).toEqual([0, false]);
  });

  it('the allow entry for a result message whose words vary', async () => {
    const names = ['alpha', 'bravo', 'charlie'];
    const { url } = await answering(() => (names.push(names.shift()), [200, { name: names[0] }]));
    const steps = echo({ text: 'No {saved.name} here', verdict: 'fail' }, { compare_messages: false });
    const project = inferno.project({ [SCRIPT]: { setup: [{ url, save: { name: 'name' } }], ...steps } });
    project.write({ [SCRIPT]: project.read(SCRIPT).replace('No {saved.name}', 'No{saved.name}s') });
    const { code, stdout } = await project.cli('stabilize');
    expect([code, stdout.includes('ignore_messages')], stdout).toEqual([3, false]);
    pasteAllowEntries(project, stdout);
    expect([(await project.cli('stabilize')).code, (await project.run()).code]).toEqual([0, 0]);
  });
});

describe('a command:', () => {
  it("init's next one, twice, after which check has no warning and git has no report", async () => {
    const project = new Project({ '.gitignore': 'build' });
    const [, next] = /^Next: (.*)/m.exec((await project.cli('init', 'sample_server', '-I', inferno.url)).stdout);
    expect([(await paste(project, next)).code, (await paste(project, next)).code]).toEqual([3, 0]);
    expect((await project.cli('check', '-I', inferno.url)).text).not.toContain('warning');
    const { stdout } = await paste(project, 'git init -q . && touch build && git status --porcelain');
    expect(stdout).toBe('?? .github/\n?? .gitignore\n?? execution_scripts/\n');
  });

  it("the console's accept", async () => {
    const project = await inferno.project({ [SCRIPT]: echo() }).record();
    const flags = ['--inputs', 'text: other', '--report-dir', 'my report'];
    await paste(
      project,
      /accept (?:them|these results)[^:]*: (.*)/.exec((await project.cli('run', ...flags)).stdout)[1],
    );
    expect((await project.cli('run', ...flags)).code).toBe(0);
  });

  it("the comment's check of a fix, with the workflow's settings and inputs, and with its secrets by name", async () => {
    const text = `two  "words" $HOME \`x\` !b 'c'\nand a line`;
    const given = {
      inputs: stringify({ text }),
      'secret-inputs': 'token: PLANTED-$1\nreader: { access_token: PLANTED-2, auth_type: public }',
    };
    let status = 200;
    const { url } = await answering(({ headers }) => [
      headers.authorization === 'PLANTED-$1' ? 200 : 401,
      { verdict: status === 200 ? 'pass' : 'fail' },
    ]);
    const setup = [{ url, headers: { Authorization: '{inputs.token}' }, save: { verdict: 'verdict' } }];
    const path = `sub dir/${SCRIPT}`;
    const project = inferno.project({ [path]: { setup, ...echo({ verdict: '{saved.verdict}' }) } });
    await project.record(
      '--working-directory',
      'sub dir',
      '--inputs',
      given.inputs,
      '--secret-inputs',
      given['secret-inputs'],
    );
    const github = await newGitHub();
    const sha = github.repository.push(
      'feature',
      Object.fromEntries(project.files(/^sub/).map((name) => [name, project.read(name)])),
    );

    status = 500;
    const inputs = { ...given, 'inferno-base-url': inferno.url, 'working-directory': 'server/sub dir' };
    await runCheck(github, inputs, { ...newRun(github, 100), path: 'server' });
    const [{ body }] = github.comments;
    expect([body.includes('PLANTED'), body]).toEqual([
      false,
      expect.stringContaining('set TOKEN, READER_ACCESS_TOKEN, and run'),
    ]);

    const follow = (env) => paste(github.repository.checkOut(sha), fixCommandIn(body), env);
    const secrets = { TOKEN: 'PLANTED-$1', READER_ACCESS_TOKEN: 'PLANTED-2' };
    expect(await follow({})).toMatchObject({ stdout: '', stderr: expect.stringContaining('TOKEN') });
    expect(await follow(secrets)).toMatchObject({ code: 3, stdout: expect.stringContaining('1 regression') });
    status = 200;
    expect(await follow(secrets)).toMatchObject({ code: 0, stdout: expect.stringContaining('1 script passed') });
  });

  it('with no Inferno, the first lines say what we wait for and how to start one', async () => {
    const { child, output, ended } = new Project({ [SCRIPT]: echo() }).start(
      'run',
      '-I',
      `http://127.0.0.1:${await freePort()}`,
    );
    await until(() => output.text.includes('serve --kit')).finally(() => (child.kill(), ended));
    expect(output.text).toMatch(
      /Waiting up to 2 min 0 s for Inferno at \S+: the connection was refused\nIf none is starting, give kit/,
    );
  });
});

describe('a setting:', () => {
  const configure = (more) => (project) => void edit(project, (written) => ({ ...written, comparison_config: more }));
  const inFirstStep = (more) => (project) =>
    void edit(project, ({ steps: [first, ...rest], ...written }) => ({
      ...written,
      steps: [{ ...first, ...more }, ...rest],
    }));
  const commanding = offer('x', { command: CONFIRM });

  it.each([
    ['set allow-commands to always', { [SCRIPT]: commanding }, () => ['--allow-commands', 'always']],
    [
      "Put _with_commands in the file's name",
      { [SCRIPT]: commanding },
      (project) => renameSync(project.path(SCRIPT), project.path(SCRIPT.replace('.', '_with_commands.'))),
    ],
    [
      'add execution_scripts/**/*.yml to scripts',
      { 'execution_scripts/a.yml': echo() },
      () => ['execution_scripts/**/*.yml'],
    ],
    ['give this step a larger timeout', { [SCRIPT]: slow(5, 0.1) }, inFirstStep({ timeout: 60 })],
    [
      'Did you mean 4.01',
      { [SCRIPT]: script('sample_results', [start('4.1'), end('4.01')]) },
      inFirstStep({ start_run: { runnable: '4.01' } }),
    ],
    [
      'Delete it to have a new one recorded',
      { [SCRIPT]: echo(), 'execution_scripts/a_expected.json': {} },
      (project) => paste(project, 'rm */a_expected.json').then(() => []),
    ],
  ])('%s', async (words, files, follow) => {
    const project = inferno.project(files);
    expect(await project.run()).toMatchObject({ code: 3, text: expect.stringContaining(words) });
    const after = await project.run(UPDATE, ...((await follow(project)) ?? []));
    expect(after.code, after.text).toBe(0);
  });

  it('server_may_fail, for a server that fails on purpose', async () => {
    const { url } = await answering(() => [503, {}]);
    const project = inferno.project({ [SCRIPT]: oneRun('sample_server', '1', { url }) });
    configure(parse(/set (.*) under comparison_config/.exec((await project.run()).text)[1]))(project);
    expect((await project.run(UPDATE)).code).toBe(0);
  });

  it('a wait, for a server that is slow to start', async () => {
    const port = await freePort();
    const project = inferno.project({ [SCRIPT]: { setup: [{ url: `http://127.0.0.1:${port}` }], ...echo() } });
    expect((await project.run()).messages).toContain('give this request a wait');
    edit(project, (written) => ({ ...written, setup: [{ ...written.setup[0], wait: 60 }] }));
    const { output, ended } = project.start('run', UPDATE);
    await until(() => output.text.includes('waiting: it'));
    await forTest(serve((_, response) => sendJson(response, 200, CAPABILITIES), port));
    expect((await ended).code).toBe(0);
  });

  it('allow-paths, for a file outside the workspace', async () => {
    const outside = new Project({ 'text.txt': 'hello' });
    const project = inferno.project({ [SCRIPT]: echo({ text: `@${outside.path('text.txt')}` }) });
    expect((await project.run()).messages).toContain('name their folder in allow-paths');
    expect((await project.run(UPDATE, '--allow-paths', outside.dir)).code).toBe(0);
  });
});

describe('plain words:', () => {
  it('a refused connection reads the same from setup, http_get and our calls to Inferno', async () => {
    const url = `http://127.0.0.1:${await freePort()}`;
    const texts = await Promise.all([
      inferno.project({ [SCRIPT]: { setup: [url], ...echo() } }).run(),
      inferno.project({ [SCRIPT]: offer('x', { http_get: url }) }).run(),
      inferno.project({ [SCRIPT]: echo() }).run('-I', url, '--ready-timeout', '0.1'),
      inferno.project().cli('suites', '-I', url),
    ]);
    for (const { text } of texts)
      expect([/: the connection was refused/.test(text), /ECONN/.test(text)], text).toEqual([true, false]);
  });

  it.each([
    ['a Markdown fence', (text) => `\`\`\`yaml\n${text}\`\`\`\n`],
    ['no-break or wide spaces', (text) => text.replaceAll(' ', '\u00a0')],
    ['no-break or wide spaces', (text) => text.replace(/^ +(?=text)/m, (spaces) => '\u00a0'.repeat(spaces.length))],
    ['no-break or wide spaces', (text) => text.replaceAll('  ', '\u00a0 ')],
    ['invisible characters', (text) => text.replace('steps', '\u200bsteps')],
  ])('a script that was pasted with %s works, and says so', async (cause, spoil) => {
    const project = await inferno.project({ [SCRIPT]: echo({ text: 'mine' }) }).record();
    expect(await project.write({ [SCRIPT]: spoil(project.read(SCRIPT)) }).run()).toMatchObject({
      code: 0,
      messages: expect.stringContaining(`this script has ${cause}`),
    });
  });

  it('a no-break space in a value that needs no mending stays', async () => {
    const project = await inferno.project({ [SCRIPT]: echo({ text: 'a\u00a0b' }) }).record();
    expect(project.json('execution_scripts/a_expected.json')[0].messages[0].message).toBe('a\u00a0b');
  });

  it.each([[UPDATE], ['--fail-on', 'never']])(
    'junit-tests.xml of a run that is green by %s has no failure',
    async (...flags) => {
      const project = await inferno.project({ [SCRIPT]: echo() }).record();
      const { code } = await project.run('--inputs', 'verdict: fail', ...flags);
      expect([code, project.read('inferno-report/junit-tests.xml').includes('<failure')]).toEqual([0, false]);
    },
  );
});

describe('noise:', () => {
  const saying = (text) => ['--inputs', stringify({ text })];

  it("a Ruby object's address needs no rule, but under execute_script it is a difference", async () => {
    const about = (address) => echo({ text: `Got #<FHIR::Patient:0x00007f${address} @id="1">` });
    const project = await inferno.project({ [SCRIPT]: about('0123456789') }).record();
    project.write({ [SCRIPT]: about('abcdef0123') });
    expect([(await project.run()).code, (await project.cli('execute_script', SCRIPT)).code]).toEqual([0, 3]);
  });

  it('a suggested rule for a plain date holds in the next month and year', async () => {
    const project = await inferno.project({ [SCRIPT]: echo() }).record(...saying('Found: 2026-03-01.'));
    const { script: ran } = await project.run(...saying('Found: 2026-03-02.'));
    project.write({ [SCRIPT]: echo({}, { normalized_strings: parse(ran.sessions[0].suggestedRules.join('\n')) }) });
    expect((await project.run(...saying('Found: 2027-11-30.'))).code).toBe(0);
  });
});
