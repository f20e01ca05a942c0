import { existsSync } from 'node:fs';
import { expect, it } from 'vitest';
import { until } from '../support/http.js';
import { isRunning } from '../support/processes.js';
import { echo, EXPECTED, offer, oneRun, SCRIPT, WITH_COMMANDS } from '../support/scripts.js';
import { useInferno } from '../support/servers.js';

const inferno = useInferno();

it("a script's command and its children do not outlive a run that is killed", async () => {
  const project = inferno.project({
    [WITH_COMMANDS]: offer('', { command: 'sleep 600 & echo $$ $! > new; mv new pids; wait' }),
  });
  const { child, ended } = project.start('run');
  await until(() => existsSync(project.path('pids')));
  const pids = project.read('pids').split(' ');
  expect(pids.map(isRunning)).toEqual([true, true]);
  child.kill('SIGKILL');
  await ended;
  await until(() => !pids.some(isRunning));
});

it('a repeated --inputs adds to the first, and the later value of a name wins', async () => {
  const project = inferno.project({ [SCRIPT]: echo() });
  await project.record('--inputs', '{ verdict: fail, text: early }', '--inputs', 'text: late');
  expect(project.json(EXPECTED)[0]).toMatchObject({ result: 'fail', result_message: 'late' });
});

it("a preset file may use Inferno's base URL", async () => {
  const project = inferno.project({
    [SCRIPT]: oneRun({ suite: 'sample_results', preset: 'own.json.erb' }, '4'),
    'own.json.erb': JSON.stringify({
      inputs: [{ name: 'text', value: "<%= Inferno::Application['base_url'] %>/custom" }],
    }),
  });
  await project.record();
  expect(project.read(EXPECTED)).toContain(`${inferno.url}/custom`);
});
