import { describe, expect, it } from 'vitest';
import { freePort, until } from '../support/http.js';
import { isRunning } from '../support/processes.js';
import { Project, root } from '../support/project.js';
import { echo, SCRIPT } from '../support/scripts.js';

describe('start-command', () => {
  it('starts Inferno, waits for it, keeps its log and ends it', async () => {
    const port = await freePort();
    const server = `import { startSimulator } from '${root}/__tests__/simulator/server.ts'; await startSimulator({ port: ${port} }); console.log('pid', process.pid);`;
    const project = new Project({ [SCRIPT]: echo(), 'server.mts': server });
    const command = `sleep 0.5; cd '${root}' && node --import tsx '${project.path('server.mts')}' & wait`;
    expect(
      (await project.run('--update-expected', '-I', `http://127.0.0.1:${port}`, '--start-command', command)).outcomes,
    ).toEqual(['updated']);
    const [, pid] = /pid (\d+)/.exec(project.read('inferno-report/logs/start-command.log'));
    expect(await until(() => !isRunning(pid), 3000)).toBe(true);
  });

  it('fails at once, with its output, when it dies', async () => {
    const { code, report, outcomes } = await new Project({ [SCRIPT]: echo() }).run(
      '-I',
      'http://127.0.0.1:1',
      '--ready-timeout',
      '3600',
      '--start-command',
      'echo no Redis >&2; exit 4',
    );
    expect([code, outcomes]).toEqual([3, ['error']]);
    expect(report.problems).toMatchObject([
      { message: 'start-command exited with code 4', hint: expect.stringContaining('no Redis') },
    ]);
  });
});
