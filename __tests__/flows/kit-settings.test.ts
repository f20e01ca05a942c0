// What `kit` refuses before it needs a Ruby.
import { chmodSync } from 'node:fs';
import { expect, it } from 'vitest';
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
])('refuses %j', async (flags, words) => {
  const project = new Project({ [SCRIPT]: echo(), Gemfile: '' });
  expect(await project.cli('run', ...flags)).toMatchObject({ code: 1, stderr: expect.stringContaining(words) });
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
