// Both CLIs' other commands, on the same real Inferno.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { parse } from 'csv-parse/sync';
import { describe, expect, it } from 'vitest';
import { kit } from '../inferno/ruby.js';
import { Project } from '../support/project.js';
import { useInferno } from '../support/servers.js';
import { rubyCli, steady } from './ruby.js';

const inferno = useInferno();
const answer = ({ code, stdout }) => ({ code, json: steady(stdout) });

describe('session', () => {
  /** `$1` in the arguments is each CLI's own session. */
  async function same(code, args, ids = [], files = {}) {
    const projects = [new Project(files), new Project(files)];
    const words = (side) => ['session', ...args.map((word) => word.replace('$1', ids[side])), '-I', inferno.url];
    const [ruby, ours] = await Promise.all([rubyCli(words(0), projects[0].dir), projects[1].cli(...words(1))]);
    expect(answer(ours), args.join(' ')).toEqual(answer(ruby));
    expect(ours.code, args.join(' ')).toBe(code);
    return { projects, ids: [ruby, ours].map(({ stdout }) => JSON.parse(stdout).id) };
  }
  const reach = (ids, status) =>
    Promise.all(ids.map((id) => (status === 'waiting' ? inferno.api.wait(id) : inferno.api.reach(id, status))));

  it('create, start_run, status, data, results and compare', async () => {
    const { ids } = await same(0, ['create', 'Sample Inputs', '-p', 'Ward Team', '--suite_options', 'Edition:Full']);
    await same(0, ['status', '$1'], ids);
    const login = 'login:{"auth_type":"backend_services","access_token":"a-token"}';
    await same(0, ['start_run', '$1', 'suite', '--inputs=line:http://x:1/', 'notes:@notes.txt', login], ids, {
      'notes.txt': 'from a file\n',
    });
    await reach(ids, 'done');
    for (const command of ['status', 'data', 'results']) await same(0, [command, '$1'], ids);
    await same(0, ['compare', '$1', '-s', ids[0], '-mr'], ids);

    const changed = (await inferno.api.results(ids[0]))
      .slice(1)
      .map((result) => ({ ...result, result_message: result.result_message?.replace('Hello', 'Goodbye') }));
    await same(3, ['compare', '$1', '-f', 'expected.json'], ids, { 'expected.json': changed });
    const { projects } = await same(
      3,
      [
        'compare',
        '$1',
        '--expected-results-file',
        'x_expected.json',
        '-m',
        '--compare_result_message',
        'true',
        '-n',
        'nurse',
        '/D\\w+R/i',
      ],
      ids,
      { 'x_expected.json': changed },
    );
    const [rubyFiles, ourFiles] = projects.map((project) => ({
      names: project.files().map((name) => name.replace(/\d{8}_\d{6}/, 'TIME')),
      cells: parse(project.read(project.files(/csv$/)[0])),
    }));
    expect(ourFiles).toEqual(rubyFiles);
  });

  it('status and cancel_run on a wait', async () => {
    const { ids } = await same(0, ['create', 'sample_waits']);
    await same(3, ['cancel_run', '$1'], ids);
    await same(0, ['start-run', '$1', 'twice'], ids);
    await reach(ids, 'waiting');
    await same(0, ['status', '$1'], ids);
    await same(3, ['start_run', '$1', '1'], ids);
    await same(0, ['cancel_run', '$1'], ids);
    await reach(ids, 'done');
    await same(3, ['cancel_run', '$1'], ids);
    await same(3, ['start_run', '$1', '9'], ids);
    await same(3, ['compare', '$1'], ids);
  });

  it.each([
    [3, 'create nothing'],
    [3, 'create sample_server -p nothing'],
    [3, 'create sample_server -o guide:v9'],
    [3, 'data nothing'],
    [3, 'results nothing'],
    [3, 'start_run nothing 1'],
    [0, 'status nothing'],
  ])('exits %d on %s', (code, line) => same(code, line.split(' ')));

  it.each([
    ['session status x -I http://127.0.0.1:1', 3],
    ['session status', 1],
    ['session status x --nothing', 1],
  ])('%s exits %d', async (line, code) => {
    const codes = await Promise.all([rubyCli(line.split(' ')), new Project().cli(...line.split(' '))]);
    expect(codes.map((result) => result.code)).toEqual([code, code]);
  });
});

describe('commands that the Ruby CLI runs in the kit', () => {
  const ward = JSON.parse(readFileSync(join(kit, 'config/presets/ward.json'), 'utf8'));
  const preset = new Project({ 'p.json': { ...ward, id: null } });
  const both = (line) => {
    const args = line.replace('$URL', inferno.fhirUrl).replace('$PRESET', preset.path('p.json')).split(' ');
    return Promise.all([rubyCli(args), inferno.project().cli(...args)]);
  };
  /** Without the log lines that Inferno prints as it boots. */
  const lines = ({ stdout }) =>
    stdout
      .split('\n')
      .map((line) => line.trimEnd())
      .filter((line) => line && !/^[IW], \[/.test(line));

  it.each([
    [0, '--suite sample_server --suite-options guide:v2 --preset-id local_server --inputs patient_id:example'],
    [0, '-s sample_server -u guide:v1 -g 1 2.1 -i url:$URL patient_id:example'],
    [3, '-s sample_server -t 1.01 -r 2.1 -i url:$URL patient_id:nobody'],
    [3, '--suite sample_results --tests 1.01 1.02 1.03'],
    [3, '--suite sample_waits --groups 1'],
    [0, '--suite sample_inputs --suite_options edition:full --short_ids 1.01 3 --preset-file $PRESET'],
  ])('execute exits %d with the same JSON: %s', async (code, flags) => {
    const [ruby, ours] = await both(`execute ${flags} -o json`);
    const results = (result) =>
      steady(lines(result).join('\n'))
        .map((item) => JSON.stringify(item))
        .sort()
        .map((item) => JSON.parse(item));
    expect([ours.code, ruby.code]).toEqual([code, code]);
    expect(results(ours)).toEqual(results(ruby));
  });

  it.each(['console', 'plain', 'quiet'])('execute prints the same result lines as %s', async (format) => {
    const [ruby, ours] = await both(`execute -s sample_results -g 1 -o ${format}`);
    const verdicts = (result) => lines(result).filter((line) => /: \S \w+$/.test(line));
    expect([ours.code, verdicts(ours)]).toEqual([ruby.code, verdicts(ruby)]);
    expect(verdicts(ours)).toHaveLength(format === 'quiet' ? 0 : 9);
  });

  it.each([
    [6, '-s sample_server -g 1'],
    [7, '-s sample_server -t 2.1.02 -i url:$URL'],
    [8, '-s nothing'],
    [8, '-s sample_server -g 1.01'],
    [8, '-s sample_server -P ward'],
    [8, '-s sample_results -o nothing'],
  ])('execute exits %d on %s', async (code, flags) => {
    expect((await both(`execute ${flags}`)).map((result) => result.code)).toEqual([code, code]);
  });

  it.each(['suites', 'suite describe sample_server'])('%s prints the same lines', async (line) => {
    const [ruby, ours] = await both(line);
    expect([ours.code, lines(ours)]).toEqual([0, lines(ruby)]);
  });

  it('suite input_template prints the same JSON', async () => {
    const [ruby, ours] = await both('suite input_template sample_inputs');
    expect(JSON.parse(ours.stdout)).toEqual(JSON.parse(lines(ruby).join('\n')));
    expect((await both('suite input_template nothing')).map(({ code }) => code)).toEqual([0, 0]);
  });
});
