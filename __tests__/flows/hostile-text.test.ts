import { symlinkSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { GITHUB_TOKEN, runAction } from '../github/runner.js';
import { Project } from '../support/project.js';
import { CONFIRM, echo, EXPECTED, offer, oneRun, SCRIPT, WITH_COMMANDS } from '../support/scripts.js';
import { newGitHub, useInferno } from '../support/servers.js';

const inferno = useInferno();

describe('text from a script, server or command', () => {
  it('reaches a command as it is, in any quoting', async () => {
    const value = `a'b"c $(touch made) \`touch made\`; touch made & * \\ $HOME\n-n  é {session_id}x`.replace(
      '{session_id}',
      '{',
    );
    const command = `printf '%s|' {wait_outputs.offer} '{wait_outputs.offer}' "{wait_outputs.offer}" > seen; ${CONFIRM}`;
    const project = await inferno.project({ [WITH_COMMANDS]: offer(value, { command }) }).record();
    expect([project.read('seen'), project.files(/made/)]).toEqual([`${value}|`.repeat(3), []]);
  });

  it("issues no workflow command, and commands see neither the action's inputs nor its tokens", async () => {
    const text = 'x\n::set-output name=a::b\r  ::add-mask::pass\n\u200b::stop-commands::t\nsee ##[warning]w';
    const project = await inferno.project({ [SCRIPT]: echo() }).record();
    project.write({
      [SCRIPT]: echo({ text, verdict: 'fail', [text]: 'unknown input' }),
      'execution_scripts/##[debug]name.yaml': echo(),
      [WITH_COMMANDS]: offer(text, {
        command: 'env > env.txt; printf "%s\\n" {wait_outputs.offer}; printf "%s\\n" {wait_outputs.offer} >&2; exit 1',
        state_description: text,
      }),
    });
    const { commands, errors } = await runAction(
      await newGitHub(),
      project.dir,
      { 'inferno-base-url': inferno.url, 'upload-artifact': false },
      { env: { RUNNER_TRACKING_ID: 'kept', GITHUB_LATER: '/temp/_runner_file_commands/later_1' } },
    );
    expect(errors).toHaveLength(3);
    const isOurs = ({ name, title, data }) =>
      name.endsWith('group') || title?.startsWith('Inferno') || (name === 'debug' && data.endsWith("'"));
    expect(commands.filter((command) => !isOurs(command))).toEqual([]);
    expect(project.read('env.txt')).not.toMatch(
      new RegExp(`^(INPUT_|ACTIONS_|GITHUB_(ENV|OUTPUT|STEP_SUMMARY|ARTIFACTS|LATER))|${GITHUB_TOKEN}`, 'm'),
    );
    expect(project.read('env.txt')).toContain('RUNNER_TRACKING_ID=kept');
  });
});

describe('paths', () => {
  const outside = new Project({ 'a.txt': 'private', 'p.json': { inputs: [] }, 's.yaml': echo() });

  it.each([
    ['an @file', echo({ text: `@${outside.path('a.txt')}` })],
    ['an @file through a link', echo({ text: '@link/a.txt' })],
    ["an @file among Git's own", echo({ text: '@../.git/config' })],
    ['a preset', oneRun({ suite: 'sample_results', preset: 'link/p.json' }, '4')],
    ['an expected file', echo({}, { expected_results_file: outside.path('new.json') })],
    ['an expected file behind a dangling link', echo({}, { expected_results_file: 'dangling.json' })],
    [
      'an alternate',
      echo(
        {},
        { alternate_expected_files: [{ file: '../../x.json', when: [{ field: 'inputs.text', matches: '.' }] }] },
      ),
    ],
  ])('stay inside the workspace: %s', async (_, escaping) => {
    const project = inferno.project({ [SCRIPT]: escaping, '.git/config': 'token' });
    symlinkSync(outside.dir, project.path('execution_scripts/link'));
    symlinkSync(outside.path('new.json'), project.path('execution_scripts/dangling.json'));
    expect(await project.run(SCRIPT)).toMatchObject({
      outcomes: ['invalid'],
      messages: expect.stringContaining('leads outside the workspace'),
    });
    expect(outside.files()).toEqual(['a.txt', 'p.json', 's.yaml']);
  });

  it('leave it through no linked script, unless a CLI user names the outside path', async () => {
    const elsewhere = new Project({ 's.yaml': echo({ text: '@a.txt' }), 'a.txt': 'named' });
    const project = inferno.project({ [EXPECTED]: [] });
    symlinkSync(elsewhere.path('s.yaml'), project.path(SCRIPT));
    expect((await project.run()).messages).toContain('leads outside the workspace');
    await project.record(elsewhere.path('s.yaml'));
    expect(elsewhere.read('s_expected.json')).toContain('named');
    expect(project.files(/^inferno-report\/expected/)).toEqual([
      expect.stringMatching(/^inferno-report\/expected\/__\//),
    ]);
  });
});

describe('files as people save them', () => {
  const TEXTS = {
    'é e.yml':
      'x-run: &run { runnable: 4, inputs: { text: "@the nôte.txt" } }\nx-step: &step { status: done, action: NOOP }\nsessions:\n  - suite: sample_results\n    preset: prése t.json\nsteps:\n  - status: created\n    start_run: *run\n  - <<: *step\n    last_completed: 4\n    action: END_SCRIPT\n',
    'the nôte.txt': 'Zürich\n東京\n',
    'prése t.json': '{\n  "inputs": [{ "name": "verdict", "value": "fail" }]\n}\n',
  };
  const utf16 = (text) => Buffer.from(`\ufeff${text}`, 'utf16le');

  it.each([
    ['a BOM', (text) => `\ufeff${text}`],
    ['CRLF', (text) => text.replaceAll('\n', '\r\n')],
    ['UTF-16', (text) => utf16(text.replaceAll('\n', '\r\n'))],
    ['big-endian UTF-16', (text) => utf16(text).swap16()],
  ])('with %s give the same result', async (_, save) => {
    const clean = await inferno.project(TEXTS).record('*.yml');
    const texts = { ...TEXTS, 'é e_expected.json': clean.read('é e.yml_expected.json') };
    expect(texts['é e_expected.json']).toContain('"result_message": "Zürich\\n東京\\n"');
    const project = inferno.project(
      Object.fromEntries(Object.entries(texts).map(([name, text]) => [name, save(text)])),
    );
    expect((await project.run('*.yml')).outcomes).toEqual(['passed']);
  });
});
