import { statSync, symlinkSync } from 'node:fs';
import { diffLines } from 'diff';
import { describe, expect, it } from 'vitest';
import { parse } from 'yaml';
import { Project } from '../support/project.js';
import { echo, end, EXPECTED, oneRun, SCRIPT, script, slow, start } from '../support/scripts.js';
import { useInferno } from '../support/servers.js';

const inferno = useInferno();
const changedLines = (before, after) =>
  diffLines(before, after)
    .filter(({ added, removed }) => added || removed)
    .map(({ value }) => value.trim());

describe('suggested rules', () => {
  it.each([
    ['UUIDs and times', oneRun('sample_results', '1'), ['<UUID>', '<TIME>']],
    ['session ids', echo({ text: 'See /sessions/{session_id} now' }), ['<SESSION_ID>']],
  ])('for %s make the script pass', async (_, volatile, replacements) => {
    const project = await inferno.project({ [SCRIPT]: volatile }).record();
    const { script: ran, stdout } = await project.run();
    const rules = parse(ran.sessions[0].suggestedRules.join('\n'));
    expect(rules.map(({ replacement }) => replacement)).toEqual(replacements);
    expect(stdout).toContain(ran.sessions[0].suggestedRules[0]);
    expect(
      (await project.write({ [SCRIPT]: { ...volatile, comparison_config: { normalized_strings: rules } } }).run())
        .outcomes,
    ).toEqual(['passed']);
  });
});

describe('accepting results', () => {
  const both = (text) =>
    script(
      'sample_results',
      [start('1'), { status: 'done', last_completed: '1', start_run: { runnable: '4', inputs: { text } } }, end('4')],
      { normalized_strings: ['/Request .*/'] },
    );

  it.each(['accept', 'update-expected'])('by %s changes one line for one message, and no other file', async (way) => {
    const project = await inferno
      .project({ [SCRIPT]: both('the old text'), 'execution_scripts/b.yaml': both('same') })
      .record();
    const [before, other] = [project.read(EXPECTED), statSync(project.path('execution_scripts/b_expected.json'))];
    project.write({ [SCRIPT]: both('the new text') });
    if (way === 'accept') {
      await project.run();
      expect(project.read(EXPECTED)).toBe(before);
      expect((await project.cli('accept', 'inferno-report')).code).toBe(0);
    } else expect((await project.run('--update-expected')).outcomes).toEqual(['updated', 'passed']);
    expect(changedLines(before, project.read(EXPECTED))).toEqual([
      '"message": "the old text"',
      '"message": "the new text"',
    ]);
    expect(statSync(project.path('execution_scripts/b_expected.json')).ino).toBe(other.ino);
  });

  it('refuses results that timed out, errored or broke off, and takes only the scripts named', async () => {
    const at = (name) => `execution_scripts/${name}.yaml`;
    const names = ['broke', 'errored', 'fine', 'other', 'timed'];
    const project = await inferno.project(Object.fromEntries(names.map((name) => [at(name), echo()]))).record();
    const before = project.read('execution_scripts/fine_expected.json');
    const changed = () => names.filter((name) => project.read(`execution_scripts/${name}_expected.json`) !== before);
    project.write({
      [at('broke')]: script('sample_results', [start('4', { text: 'new' })]),
      [at('errored')]: oneRun('sample_results', '2'),
      [at('fine')]: echo({ text: 'new' }),
      [at('other')]: echo({ text: 'new' }),
      [at('timed')]: slow(8, 0.1),
    });
    await project.run();
    expect([(await project.cli('accept', 'inferno-report', 'fine')).code, changed()]).toEqual([0, ['fine']]);
    const { code, stderr } = await project.cli('accept', 'inferno-report');
    expect([code, stderr.match(/refused/g).length, changed()]).toEqual([3, 3, ['fine', 'other']]);
    expect([(await project.run('--update-expected')).code, changed()]).toEqual([3, ['fine', 'other']]);
    expect((await project.cli('accept', 'inferno-report', 'fin')).stderr).toContain('the report has no script fin');
  });

  it("writes only a script's own expected files, inside the workspace", async () => {
    const outside = new Project({ 'target.json': '[]' });
    const project = await inferno.project({ [SCRIPT]: echo(), 'package.json': {} }).record();
    const { report } = await project.write({ [SCRIPT]: echo({ text: 'new' }) }).run();
    const acceptAs = (changes) => {
      const forged = structuredClone(report);
      Object.assign(forged.scripts[0].sessions[0], changes);
      return project.write({ 'inferno-report/report.json': forged }).cli('accept', 'inferno-report');
    };
    for (const expectedFile of ['package.json', outside.path('target.json'), '../escape.json'])
      expect((await acceptAs({ expectedFile })).code).toBe(3);
    expect((await acceptAs({ proposedFile: '../package.json' })).stderr).toContain('has no ../package.json');
    symlinkSync(outside.path('target.json'), project.path('execution_scripts/link.json'));
    project.write({ [SCRIPT]: echo({}, { expected_results_file: 'link.json' }) });
    expect((await acceptAs({ expectedFile: 'execution_scripts/link.json' })).stderr).toContain(
      'leads outside the workspace',
    );
    expect([outside.read('target.json'), project.read('package.json')]).toEqual(['[]', '{}']);
  });

  it('fails when two scripts would write different results to one file', async () => {
    const config = { expected_results_file: 'shared_expected.json' };
    const project = inferno.project({
      [SCRIPT]: echo({ text: 'one' }, config),
      'execution_scripts/b.yaml': echo({ text: 'two' }, config),
    });
    expect((await project.run('--update-expected')).outcomes).toEqual(['updated', 'error']);
    const { outcomes, text } = await project.run('--update-expected');
    expect(outcomes).toEqual(['passed', 'updated']);
    expect(text).toContain(`${SCRIPT} matched execution_scripts/shared_expected.json before this update`);
  });
});

describe('fail-on', () => {
  it.each([
    ['drift', {}, { text: 'other' }, 0],
    ['a fix', { verdict: 'fail' }, {}, 0],
    [
      'a known failure with other values',
      { verdict: 'fail', text: 'Goal/1 is late' },
      { verdict: 'fail', text: 'Goal/b is late' },
      0,
    ],
    ['a known failure with other words', { verdict: 'fail' }, { verdict: 'fail', text: 'other' }, 3],
    ['a regression', {}, { verdict: 'fail' }, 3],
  ])('regression meets %s', async (_, before, after, code) => {
    const project = (await inferno.project({ [SCRIPT]: echo(before) }).record()).write({ [SCRIPT]: echo(after) });
    expect(await project.run('--fail-on', 'regression')).toMatchObject({ code, outcomes: ['mismatch'] });
    expect([(await project.run()).code, (await project.run('--fail-on', 'never')).code]).toEqual([3, 0]);
  });

  it('regression fails on a missing result and on a missing baseline', async () => {
    const project = inferno.project({ [SCRIPT]: echo() });
    expect(await project.run('--fail-on', 'regression')).toMatchObject({ code: 3, outcomes: ['no-baseline'] });
    expect(await project.write({ [SCRIPT]: slow(0) }).run('--fail-on', 'regression')).toMatchObject({
      code: 3,
      outcomes: ['mismatch'],
    });
  });
});
