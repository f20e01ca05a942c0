import { linkSync, lstatSync, symlinkSync, truncateSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { presetValues, readPreset } from '../../../src/inferno/preset-file.js';
import { parseResults } from '../../../src/inferno/results-file.js';
import { formatProblem, toProblem } from '../../../src/support/problem.js';
import { writeAtomically } from '../../../src/support/workspace.js';
import { serve } from '../../support/http.js';
import { Project } from '../../support/project.js';
import { echo, SCRIPT } from '../../support/scripts.js';
import { forTest } from '../../support/servers.js';

function failureOf(work) {
  try {
    return work();
  } catch (thrown) {
    return formatProblem(toProblem(thrown));
  }
}

describe('an expected file', () => {
  it.each([
    ['[\n<<<<<<< ours\n1\n=======\n2\n>>>>>>> theirs\n]', 'e.json:2  the file holds merge-conflict markers'],
    ['version https://git-lfs.example/spec/v1\noid sha256:00\nsize 1\n', 'e.json:1  this is a Git LFS pointer'],
    ['[{\n"test_id": "a",\n"result": "fail",\n"result": "pass"}]', 'e.json:4:1  duplicate key "result"'],
    ['[{"test_id": "a",\n"result": "pa', 'e.json:2:11  not valid JSON'],
    [Buffer.from('[\n"Zürich"]', 'latin1'), 'e.json  the file is not UTF-8'],
    ['', 'e.json:1:1  not valid JSON'],
    ['[{"test_id": "a", "result": "FAIL"}]', 'e.json  result 1 has the unknown status "FAIL"'],
    ['{}', 'e.json  this is not a list of results'],
    ['[{"result": "pass"}]', 'e.json  result 1 has no test_id'],
    ['[{"test_id": "a", "result": "pass", "messages": "x"}]', 'e.json  result 1 has "messages" that is not a list'],
    ['[{"test_id":"a","result":"pass"},{"test_id":"a","result":"fail"}]', 'more than one result for a'],
    ['[{"test_id":"a","result":"pass","findings":"x"}]', '"findings" that is not a list of texts'],
    ['['.repeat(100_000) + ']'.repeat(100_000), 'nested deeper than the limit of 200'],
  ])('that is broken says how: %#', (content, message) => {
    expect(failureOf(() => parseResults(Buffer.from(content), 'e.json'))).toContain(message);
  });

  it('may hold text that looks like a key or a conflict marker', () => {
    const results = [{ test_id: ': a', result: 'pass', result_message: '"a": "b\\": \n<<<<<<< a\n>>>>>>> b' }];
    expect(parseResults(Buffer.from(JSON.stringify(results, null, '\t')), 'e.json').results).toEqual(results);
  });

  it('is replaced, not rewritten in place, and through a link', () => {
    const project = new Project({ 'real.json': 'old' });
    linkSync(project.path('real.json'), project.path('reader'));
    symlinkSync('real.json', project.path('link.json'));
    writeAtomically(project.path('link.json'), 'new');
    expect([project.read('real.json'), project.read('reader'), project.files()]).toEqual([
      'new',
      'old',
      ['reader', 'real.json'],
    ]);
    expect(lstatSync(project.path('link.json')).isSymbolicLink()).toBe(true);
  });
});

describe('a preset file', () => {
  const valueOf = (tag) => {
    const project = new Project({ 'p.json.erb': `{ "inputs": [\n{ "name": "a", "value": "${tag}" }] }` });
    return failureOf(
      () => presetValues(readPreset(project.path('p.json.erb'), 'p', 'http://localhost:4567/suites'), [])[0].value,
    );
  };

  it.each([
    ["<%= Inferno::Application['base_url'] %>", 'http://localhost:4567/suites'],
    ["<%= Inferno::Application['inferno_host'] %>", 'http://localhost:4567'],
    ["<%= Inferno::Application['db.connection'] %>", expect.stringContaining('p:2  cannot run the Ruby')],
    ["<%= ENV['PATH'] %>", process.env.PATH],
    ['x<%=ENV["NOT_SET"]%><%# a note %><%%', 'x<%'],
    ["<%= ENV.fetch('NOT_SET', 'a, b') %>", 'a, b'],
    ["<%= ENV.fetch('NOT_SET') { 80 } %>", '80'],
    ["<%= ENV.fetch('NOT_SET') %>", 'p:2  the environment variable NOT_SET is not set'],
    ['<%= ENV.fetch("A", "#{1}") %>', expect.stringContaining('p:2  cannot run the Ruby')],
    ["<%= ENV['PATH'].upcase %>", expect.stringContaining('p:2  cannot run the Ruby')],
    ["<% ENV['PATH'] %>", expect.stringContaining('p:2  cannot run the Ruby')],
  ])('reads %s', (tag, value) => expect(valueOf(tag)).toEqual(value));
});

describe('past a limit, under a memory cap', () => {
  const CAP = { NODE_OPTIONS: '--max-old-space-size=200' };
  const bomb = [
    'a0: &a0 [x, x]',
    ...Array.from({ length: 40 }, (_, level) => `a${level + 1}: &a${level + 1} [*a${level}, *a${level}]`),
  ];

  it.each([
    ['size', `# ${'x'.repeat(2 ** 20)}`, 'larger than the limit of 1 MiB'],
    ['aliases', bomb.join('\n'), 'with its aliases expanded'],
    [
      'aliases of long text',
      [`a0: &a0 ${'x'.repeat(500_000)}`, ...bomb.slice(1, 9)].join('\n'),
      'with its aliases expanded',
    ],
    ['nesting', `a: ${'['.repeat(900_000)}`, 'nested deeper than the limit of 64'],
    [
      'nesting by aliases',
      ['a0: &a0 x', ...Array.from({ length: 99 }, (_, level) => `a${level + 1}: &a${level + 1} [*a${level}]`)].join(
        '\n',
      ),
      'nested deeper',
    ],
    ['syntax errors', '- a: ]\n'.repeat(140_000), 'limit'],
  ])("a script's %s is refused", async (_, text, message) => {
    expect(await new Project({ [SCRIPT]: text }, CAP).cli('check')).toMatchObject({
      code: 3,
      stdout: expect.stringContaining(message),
    });
  });

  it('an expected file is refused unread', async () => {
    const project = new Project({ 'e.json': '' }, CAP);
    truncateSync(project.path('e.json'), 2 ** 30);
    expect((await project.cli('compare', 'e.json', 'e.json')).stdout).toContain('larger than the limit of 128 MiB');
  });

  it('a regex is stopped, and named with its line', async () => {
    const results = (text) => [{ test_id: 'a', result: 'pass', result_message: `${'a'.repeat(60)}${text}` }];
    const project = new Project(
      { [SCRIPT]: echo({}, { normalized_strings: ['/(a+)+$/'] }), 'e.json': results('!'), 'a.json': results('?') },
      CAP,
    );
    const { code, stdout } = await project.cli('compare', 'e.json', 'a.json', '--script', SCRIPT);
    expect([code, JSON.parse(stdout).errors]).toEqual([
      3,
      expect.stringMatching(/a\.yaml:5:7: cannot use the regex .* past the limit of 4 s/),
    ]);
  });

  it('an endless reply is cut off', async () => {
    const chunk = Buffer.alloc(2 ** 20, ' ');
    const { url } = await forTest(
      serve((_, response) => {
        const pour = () => response.write(chunk) && setImmediate(pour);
        response.on('drain', pour);
        pour();
      }),
    );
    expect((await new Project({}, CAP).cli('suites', '-I', url)).stdout).toContain('larger than the limit of 128 MiB');
  });
});
