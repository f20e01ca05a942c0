import { describe, expect, it } from 'vitest';
import { parseScript } from '../../../src/script/parse-script.js';
import { inputText } from '../../../src/script/node.js';
import { formatProblem } from '../../../src/support/problem.js';
import { corpus, corpusFiles, needCorpus } from '../../support/corpus.js';
import { Project } from '../../support/project.js';
import { echo, EXPECTED, offer, oneRun, SCRIPT } from '../../support/scripts.js';

const HEAD = 'sessions:\n  - suite: s\nsteps:\n  - status: created\n    start_run: { runnable: 1 }\n';
const END = '  - { status: done, last_completed: 1, action: END_SCRIPT }\n';
const PAIR =
  'sessions: [{ suite: s, name: client }, { suite: s, name: server }]\nsteps:\n  - { status: created, action: END_SCRIPT }\n';
const withStep = (keys) =>
  `${HEAD}  - status: waiting\n    last_completed: 1.01\n${keys.replace(/^/gm, '    ')}\n${END}`;
const withConfig = (keys) => `${HEAD}${END}comparison_config:\n${keys.replace(/^/gm, '  ')}`;
const found = (text) =>
  parseScript(text, '/a.yaml').problems.map(
    ({ severity, line, message, hint = '' }) => `${severity} ${line}: ${message} | ${hint}`,
  );

describe('a script', () => {
  it('that is right has no problems', () => {
    expect(
      found(
        withStep(
          `command: "curl -w '%{http_code}' \${HOME} | awk '{print $1}' | jq '{a: .b}' {wait_outputs.url}"\ntimeout: '30'`,
        ),
      ),
    ).toEqual([]);
  });

  it.each([
    [withStep('action: NOOP\ntimout: 3'), 'warning 9: unknown key "timout" is ignored | Did you mean timeout?'],
    [
      withStep('action: NOOP\ninputs: { a: 1 }'),
      'warning 9: misplaced key "inputs" is ignored | It belongs under steps > start_run.',
    ],
    [
      `${HEAD}${END}normalized_strings: [a]`,
      'warning 7: misplaced key "normalized_strings" is ignored | It belongs under comparison_config.',
    ],
    [withStep('action: NOOP\ncommand: ls'), 'error 8: two actions in one step: command and action'],
    [withStep('timeout: 3'), 'error 6: this step has no action'],
    [withStep('action: STOP_SCRIPT'), 'error 8: unknown action "STOP_SCRIPT"'],
    [withStep('action: NOOP\ntimeout: soon'), 'error 9: timeout must be a number of seconds'],
    [withStep('http_get: {wait_outputs.url}'), 'error 8: http_get must be text | Put quotes around'],
    [
      withStep('command: echo {wait_output.url}'),
      'warning 8: unknown token {wait_output.url} is left as it is | Did you mean {wait_outputs.url}?',
    ],
    [withStep('start_run: { inputs: {} }'), 'error 8: start_run needs the key "runnable"'],
    [
      `${HEAD}  - { status: done, last_completed: 1, command: 'echo {result_message}' }\n${END.replace('1', '2')}`,
      'error 6: {result_message} has a value only while its session is waiting',
    ],
    [`${HEAD}  - { status: done, action: END_SCRIPT }`, 'error 6: a done step needs last_completed'],
    [`${HEAD}${END}${END}`, 'warning 7: this step is never taken: the step on line 6 shadows it'],
    [HEAD, 'warning 3: no step has the action END_SCRIPT'],
    [`sessions: [{ suite: s }]\nsteps:\n${END}`, 'warning 2: no "created" step starts the session "s"'],
    [
      `${PAIR}  - { status: done, session: clent, last_completed: 1, action: NOOP }`,
      'error 4: no session is called "clent" | Did you mean client?',
    ],
    [
      `${PAIR}  - { status: done, last_completed: s-x, command: '{sever.session_id}' }`,
      'error 4: no session is called "sever"',
    ],
    [`${PAIR}  - { status: done, last_completed: 1, action: NOOP }`, 'error 4: a step with a short id needs a session'],
    [
      `${PAIR}  - { status: done, last_completed: s-x, start_run: { runnable: 1 } }`,
      'error 4: start_run needs a session',
    ],
    [PAIR.replace('server', 'client'), 'error 1: two sessions are called "client"'],
    [`${PAIR}comparison_config: { expected_results_file: a.json }`, 'warning 4: expected_results_file is ignored here'],
    [withConfig('normalized_strings:\n  - /a(/'), 'error 9: cannot use the regex /a(/'],
    [
      withConfig('alternate_expected_files: [{ file: a, when: [{ field: input.url, matches: a }] }]'),
      'warning 8: unknown field "input.url"',
    ],
    [withConfig('compare_io: true'), 'warning 8: the Ruby CLI 1.6.0 lacks compare_io'],
    [withStep('action: NOOP\nstatus: done'), 'error 9: duplicate key "status" | It is also on line 6'],
    ['sessions:\n\t- suite: s', 'error 2: a tab is used for indentation'],
    [withStep('start_run: { runnable: 1, inputs: { a: @file } }'), 'error 8: not valid YAML'],
    ['steps: &a [*a]', 'error 1: no anchor &a is complete'],
    ['', 'error 1: a script is a mapping'],
  ])('has the problem %#', (text, problem) => {
    expect([...new Set(found(text))]).toEqual([expect.stringContaining(problem)]);
  });

  it('shows a problem on its line', () => {
    const [problem] = parseScript(withStep("command: curl '{other.session_id}'"), '/a.yaml').problems;
    expect(formatProblem(problem, 'a.yaml').split('\n')).toEqual([
      'a.yaml:8:20  no session is called "other"',
      "   8 |     command: curl '{other.session_id}'",
      '     |                    ^^^^^^^^^^^^^^^^^^',
      '   Choose from: s',
    ]);
  });

  it('keeps the order and spelling of a structured input', () => {
    const { script } = parseScript(
      withStep("start_run: { runnable: 1, inputs: { a: { z: 1.0, 2: '3', c: [True, ~, 007, no, !!str 4] } } }"),
      '/a.yaml',
    );
    expect(inputText(script.steps[1].action.inputs[0].node)).toBe('{"z":1.0,"2":"3","c":[true,null,"007","no","4"]}');
  });
});

describe('check', () => {
  it('reports every problem at once, with no server', async () => {
    const project = new Project({
      [SCRIPT]: { ...echo({ text: '@none.txt' }), steps: [...echo({ text: '@none.txt' }).steps.slice(0, 1)] },
      [EXPECTED]: '[\n  { "test_id": "a", "result": "pass" },\n]',
      'execution_scripts/b.yaml': { ...offer('', { command: 'ls' }), sessions: [{ suite: 's', preset: 'p.json.erb' }] },
      'execution_scripts/p.json.erb': '{\n"inputs": <%= `ls` %> }',
      'execution_scripts/old/gone_expected.json': [],
      'execution_scripts/other.yaml': oneRun('s', '1'),
      'execution_scripts/other_expected.json': [],
    });
    const { code, stdout } = await project.cli('check', 'execution_scripts/?.yaml');
    expect(code).toBe(3);
    expect(stdout.match(/^execution_scripts.*/gm)).toEqual([
      'execution_scripts/a.yaml:3:1  no step has the action END_SCRIPT',
      'execution_scripts/a.yaml:8:15  file not found: execution_scripts/none.txt',
      'execution_scripts/a_expected.json:3:1  not valid JSON: value expected',
      expect.stringContaining('b_expected.json does not exist yet'),
      'execution_scripts/b.yaml:12:14  warning: this script has commands, which are not permitted',
      'execution_scripts/p.json.erb:2  cannot run the Ruby in <%= `ls` %>',
      'execution_scripts/old/gone_expected.json  warning: no script uses this expected file',
    ]);
    expect(project.files(/report/)).toEqual([]);
  });

  it('loads every script of the corpus, and finds no error', async (context) => {
    needCorpus(context);
    const { code, stdout } = await new Project().cli('check', `${corpus}/**/*.yaml`);
    expect([code, stdout]).toEqual([
      0,
      expect.stringContaining(`${corpusFiles('.yaml').length} scripts checked, no errors`),
    ]);
  });
});
