// What `kit` refuses before it needs a Ruby.
import { chmodSync } from 'node:fs';
import { expect, it } from 'vitest';
import { defaultHeap, validatorEnvironment } from '../../src/launcher/kit/validator-environment.js';
import { runAction } from '../github/runner.js';
import { freePort, serve } from '../support/http.js';
import { Project } from '../support/project.js';
import { echo, SCRIPT } from '../support/scripts.js';
import { forTest, newGitHub } from '../support/servers.js';

it.each([
  [['--kit', 'us core'], 'is neither a folder nor a gem'],
  [['--kit', './execution_scripts'], 'has no Gemfile'],
  [['--kit', '.\nsome_kit'], 'one folder, or gems, but not both'],
  [['--kit', '.', '-I', 'https://inferno.example.org'], 'inferno-base-url cannot be https://inferno.example.org'],
  [['--kit', '.', '--start-command', 'true'], 'kit and start-command both start Inferno'],
  [['--kit', '.', '--kit-services', 'all'], 'kit-services must be one of auto, none'],
  [['--kit', '.', '--validator-image=--privileged'], 'validator-image must be the name of an image'],
  [['--kit', '.', '--kit', 'some_kit'], 'one folder, or gems, but not both'],
  [['--kit', 'a_kit@1', '--kit', 'a_kit@2'], 'kit names a_kit twice'],
  [['--kit', '.', '--validator-memory', '3'], 'validator-memory must be a size'],
  [
    ['--kit', '.', '--terminology-server', 'tx.example.org'],
    'terminology-server must be an http or https URL, or none',
  ],
  [['--terminology-server', 'none'], 'terminology-server needs kit'],
  [['--kit', '.', '--kit-listen', '127.0.0.2:4567'], 'kit-listen must be an IP address'],
])('refuses %j', async (flags, words) => {
  const project = new Project({ [SCRIPT]: echo(), Gemfile: '' });
  expect(await project.cli('run', ...flags)).toMatchObject({ code: 1, stderr: expect.stringContaining(words) });
});

it.each([
  [1, 7000, '3072m'],
  [4, 7000, '3500m'],
  [4, 16_000, '6144m'],
  [1, 2000, '1536m'],
])("bounds the validator's heap for %d suites on %d MB at %s", (suites, machine, heap) => {
  expect(defaultHeap(suites, machine)).toBe(heap);
});

it("keeps a compose file's own bound, unless validator-memory gives one", () => {
  const optionsFor = (given) => validatorEnvironment(given, 1, [], { JAVA_TOOL_OPTIONS: '-Xmx5g' }).JAVA_TOOL_OPTIONS;
  expect([optionsFor(undefined), optionsFor('2048m')]).toEqual(['-Xmx5g', '-Xmx5g -Xmx2048m']);
});

it('says that the port is busy', async () => {
  const { url, port } = await forTest(serve(() => {}));
  const { code, report } = await new Project({ [SCRIPT]: echo() }).run('--kit', 'some_kit', '-I', url);
  expect([code, report.problems]).toMatchObject([3, [{ message: `port ${port} is in use` }]]);
});

it('with no fitting Ruby names those that it found, and the step to add', async () => {
  const machine = new Project({ 'tools/Ruby/3.4.1/x64.complete': '' });
  for (const [folder, version] of [
    ['bin', '3.2.3'],
    ['tools/Ruby/3.4.1/x64/bin', '3.4.1'],
  ]) {
    machine.write({ [`${folder}/ruby`]: `#!/bin/sh\nprintf ${version}` });
    chmodSync(machine.path(`${folder}/ruby`), 0o755);
  }
  const inputs = { kit: 'some_kit', 'inferno-base-url': `http://localhost:${await freePort()}` };
  const env = { PATH: machine.path('bin'), RUNNER_TOOL_CACHE: machine.path('tools') };
  const { code, summary } = await runAction(await newGitHub(), new Project({ [SCRIPT]: echo() }).dir, inputs, { env });
  expect(code).toBe(1);
  expect(summary).toMatch(process.arch === 'x64' ? 'only 3.2.3 and 3.4.1' : 'only 3.2.3');
  expect(summary).toContain('- uses: ruby/setup-ruby@v1');
});
