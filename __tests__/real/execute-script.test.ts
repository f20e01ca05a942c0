// Both CLIs run the same scripts on the same real Inferno.
import { parse } from 'csv-parse/sync';
import { describe, expect, it } from 'vitest';
import { Project } from '../support/project.js';
import {
  CONFIRM,
  echo,
  end,
  EXPECTED,
  offer,
  oneRun,
  SCRIPT,
  script,
  slow,
  start,
  waiting,
} from '../support/scripts.js';
import { useInferno } from '../support/servers.js';
import { rubyCli, steady } from './ruby.js';

const inferno = useInferno();

/** Each CLI gets its own copy of the files. Gives what each printed and left. */
async function both(makeProject, args, { sideBySide = true } = {}) {
  const attempt = async (run) => {
    const project = makeProject();
    const before = new Set(project.files());
    const { code, stdout, stderr } = await run(project, ['execute_script', ...args, '-I', inferno.url]);
    const written = project.files().filter((name) => !before.has(name));
    const csv = written.filter((name) => name.endsWith('.csv')).map((name) => parse(project.read(name)));
    return {
      project,
      code,
      stderr,
      json: stdout.startsWith('{') ? steady(stdout) : undefined,
      csv,
      written: written.map((name) => name.replace(/\d{8}_\d{6}/, 'TIME')),
    };
  };
  const ruby = attempt((project, words) => rubyCli(words, project.dir));
  if (!sideBySide) await ruby;
  return Promise.all([ruby, attempt((project, words) => project.cli(...words))]);
}

const pick = ({ code, json, csv }) => ({ code, json, csv });
const BASELINE = [
  { test_id: 'sample_results-echo-repeats', result: 'pass', messages: [{ type: 'info', message: 'hello' }] },
  { test_group_id: 'sample_results-echo', result: 'pass' },
];

describe('the sample scripts', () => {
  const samples = () => new Project().withSamples();

  it.each(samples().files(/^execution_scripts\/(?!extensions).*\.yaml$/))(
    '%s passes with both, against a file that we wrote',
    async (path) => {
      const [ruby, ours] = await both(samples, [path, '--allow-commands'], { sideBySide: false });
      expect([ruby.code, ruby.csv, ruby.written], ruby.stderr).toEqual([0, [], []]);
      expect([ours.code, ours.csv, ours.written], ours.stderr).toEqual([0, [], []]);
    },
  );

  it('the waits pass with both when a poll comes before a slow group has its result', { tags: 'weekly' }, async () => {
    const args = ['execution_scripts/waits/waits_with_commands.yaml', '--allow-commands', '-p', '0.05'];
    const [ruby, ours] = await both(samples, args, { sideBySide: false });
    expect([ruby.code, ruby.csv, ours.code, ours.csv]).toEqual([0, [], 0, []]);
  });

  it.each([[[]], [['--no-only-different-messages']], [['--no-compare_messages', '-r']]])(
    'give the same files for a regressed server, with %j',
    async (flags) => {
      await inferno.regress();
      const [ruby, ours] = await both(samples, ['execution_scripts/server.yaml', '-p', '0.5', ...flags]);
      expect({ ...pick(ours), written: ours.written }).toEqual({ ...pick(ruby), written: ruby.written });
      expect([ours.code, ours.csv[0].length > 4]).toEqual([3, true]);
      const actual = ({ project }) => steady(project.read(project.files(/actual_results/)[0]));
      expect(actual(ours)).toEqual(actual(ruby));
    },
  );
});

describe('scripts that go wrong', () => {
  const loop = script('sample_results', [
    start('4', { text: 'again' }),
    { status: 'done', last_completed: '4', start_run: { runnable: '4' } },
    end('3'),
  ]);

  it.each([
    ['a mismatch', echo({ text: 'other\n"line"', verdict: 'fail' }), 3],
    ['missing and additional results', slow(0), 3],
    ['an unmatched done', script('sample_results', [start('4', { text: 'other' })]), 3],
    ['an unmatched done whose results match', script('sample_results', [start('4')]), 3],
    ['an unmatched wait', oneRun('sample_waits', '1'), 3],
    ['a loop on done', loop, 3],
    ['a loop on a wait', offer('', { command: 'true' }), 3],
    ['a failed command', offer('', { command: 'false' }), 3],
    ['a timeout', slow(8, 1), 3],
    ['an error result', oneRun('sample_results', '2'), 3],
    ['an unknown suite', oneRun('nothing', '1'), 3],
    ['an unknown preset', oneRun({ suite: 'sample_server', preset: 'nothing' }, '1'), 3],
    ['an unknown suite option', oneRun({ suite: 'sample_server', suite_options: { guide: 'v9' } }, '1'), 3],
    ['an unknown short id', script('sample_results', [start('4'), end('9')]), 3],
    ['an unknown runnable', script('sample_results', [start('nothing'), end('4')]), 3],
    ['a test that only runs with its group', oneRun({ suite: 'sample_server', preset: 'local_server' }, '2.1.02'), 3],
    ['a missing @file', echo({ text: '@nothing.txt' }), 3],
    ['an unknown session in a token', echo({ text: '{other.session_id}' }), 3],
    ['a token with no value', offer('', { command: 'echo {wait_outputs.nothing}' }), 3],
    [
      'a run started while one waits',
      script('sample_waits', [start('4'), waiting('4.01', { start_run: { runnable: '1' } }), end('4')]),
      3,
    ],
  ])('%s', async (name, wrong, code) => {
    const [ruby, ours] = await both(
      () => new Project({ [SCRIPT]: wrong, [EXPECTED]: BASELINE }),
      [SCRIPT, '--allow-commands', '-p', '0.5'],
    );
    // Inferno's own 409 has the key "error".
    if (ruby.json?.error) ruby.json = { errors: 'string' };
    expect(pick(ours)).toEqual(pick(ruby));
    expect(ours.code).toBe(code);
  });

  it.each([
    ['commands that are not allowed', { [SCRIPT]: offer('', { command: CONFIRM }) }, SCRIPT],
    [
      '_with_commands alone, for one file',
      { 'a_with_commands.yaml': offer('', { command: CONFIRM }) },
      'a_with_commands.yaml',
    ],
    ['a file that is not there', {}, SCRIPT],
    ['a file that is not YAML', { 'a.txt': '' }, 'a.txt'],
    ['a pattern with no match', {}, '*.yaml'],
  ])('%s', async (_, files, pattern) => {
    const [ruby, ours] = await both(() => new Project(files), [pattern]);
    expect([pick(ours), ours.code]).toEqual([pick(ruby), 1]);
  });

  it.each([
    ['broken YAML', { [SCRIPT]: 'steps: [' }],
    ['a broken regex', { [SCRIPT]: echo({}, { normalized_strings: ['/(/'] }), [EXPECTED]: BASELINE }],
    ['a broken expected file', { [SCRIPT]: echo(), [EXPECTED]: '[{' }],
  ])('%s crashes the Ruby CLI, and we explain it with the same exit code', async (_, files) => {
    const [ruby, ours] = await both(() => new Project(files), [SCRIPT, '-p', '0.5']);
    expect([ruby.code, ours.code, ours.json]).toEqual([1, 1, { errors: 'string' }]);
  });

  it('a missing expected file is written, and each CLI passes against what the other wrote', async () => {
    const structured = echo({ text: { b: [1, 2.5, true, null, 'a<&>é'], a: '{inferno_base_url}' } });
    const [ruby, ours] = await both(() => new Project({ [SCRIPT]: structured }), [SCRIPT, '-p', '0.5']);
    expect([ruby.code, ours.code, ruby.written, ours.written]).toEqual([3, 3, [EXPECTED], [EXPECTED]]);
    const args = ['execute_script', SCRIPT, '-I', inferno.url, '-p', '0.5'];
    expect([(await ruby.project.cli(...args)).code, (await rubyCli(args, ours.project.dir)).code]).toEqual([0, 0]);
  });

  it.each([
    [0, 'hello'],
    [1, 'other'],
  ])('a pattern exits %d, and lets the name permit commands', { tags: 'weekly' }, async (code, text) => {
    const named = script(
      'sample_results',
      [start('4'), { status: 'done', last_completed: '4', command: 'END_SCRIPT' }],
      { expected_results_file: 'a_expected.json' },
    );
    const files = { [SCRIPT]: echo({ text }), [EXPECTED]: BASELINE, 'execution_scripts/b_with_commands.yaml': named };
    const [ruby, ours] = await both(() => new Project(files), ['execution_scripts/{a,b*}.yaml', '-p', '0.5']);
    expect([pick(ours), ours.code]).toEqual([pick(ruby), code]);
  });
});
