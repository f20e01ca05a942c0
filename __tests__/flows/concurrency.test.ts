import { describe, expect, it } from 'vitest';
import { CONFIRM, echo, end, offer, script, start, waiting } from '../support/scripts.js';
import { useInferno } from '../support/servers.js';

const inferno = useInferno();
const named = (scripts) =>
  Object.fromEntries(Object.entries(scripts).map(([name, content]) => [`execution_scripts/${name}.yaml`, content]));

describe('concurrency', () => {
  it('overlaps scripts, keeps their logs apart and the order fixed', async () => {
    // Each waits for the other's file, so they pass only side by side.
    const meet = (own, other) => ({
      ...offer('', {
        command: `touch ${own}; until [ -e ${other} ]; do sleep 0.05; done; echo from ${own}; ${CONFIRM}`,
      }),
      wait_group: own,
    });
    const project = inferno.project(
      named({ a_with_commands: meet('a', 'b'), b_with_commands: meet('b', 'a'), c: echo() }),
    );
    const { report, outcomes, stdout } = await project.run(
      '--update-expected',
      '--concurrency',
      '3',
      '--command-timeout',
      '20',
    );
    expect(outcomes).toEqual(['updated', 'updated', 'updated']);
    expect(report.scripts.map(({ path }) => path.at(18))).toEqual(['a', 'b', 'c']);
    expect(
      stdout
        .split('\n== ')
        .slice(1)
        .map((log) => `${log.at(18)}${/\| from (.)/.exec(log)?.[1] ?? ''}`)
        .sort(),
    ).toEqual(['aa', 'bb', 'c']);
  });

  it('never overlaps scripts that wait', async () => {
    const alone = script('sample_waits', [
      start('2'),
      waiting('2.01', {
        command: `mkdir lock && sleep 0.2 && rmdir lock && ${CONFIRM.replace('wait_outputs.confirm_url', 'result_message')}`,
      }),
      end('2'),
    ]);
    const project = inferno.project(
      named({ a_with_commands: alone, b_with_commands: alone, c_with_commands: { ...alone, wait_group: 'own' } }),
    );
    expect((await project.run('--update-expected', '--concurrency', '3')).outcomes).toEqual([
      'updated',
      'updated',
      'updated',
    ]);
  });
});
