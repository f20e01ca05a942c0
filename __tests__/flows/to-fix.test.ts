import { expect, it } from 'vitest';
import { serve } from '../support/http.js';
import { EXPECTED, oneRun, SCRIPT } from '../support/scripts.js';
import { forTest, useInferno } from '../support/servers.js';

const inferno = useInferno();
const HEADING = 'What to fix first';

/** A project whose server states its capabilities with `reply`, and serves nothing else of use. */
async function withKnownFailure() {
  const server = {
    reply: [200, '{"software":{"version":"1"},"fhirVersion":"3.0.1","why":"an old release","api_key":"PLANTED"}'],
  };
  const { url } = await forTest(serve((_, response) => response.writeHead(server.reply[0]).end(server.reply[1])));
  const project = inferno.project({ [SCRIPT]: oneRun('sample_server', '1', { url }) });
  const aboveFold = () => project.read('inferno-report/summary.md').split('<details>')[0];
  return { server, project, aboveFold };
}

it('leads a first run, and is folded once there is a baseline', async () => {
  const { project, aboveFold } = await withKnownFailure();
  const first = await project.run();
  expect([first.stdout, aboveFold()]).toEqual([
    expect.stringContaining(`${HEADING}\n  1. 1 required test`),
    expect.stringContaining(`### ${HEADING}\n\n1. **1 required test`),
  ]);
  expect((await project.run()).code).toBe(0);
  expect([aboveFold().includes(HEADING), project.read('inferno-report/summary.md')]).toEqual([
    false,
    expect.stringContaining(`<summary>${HEADING}: 1 cause`),
  ]);
});

it('has no list for a session that was not judged', async () => {
  const { server, project } = await withKnownFailure();
  server.reply = [503, 'Starting'];
  const { script, stdout } = await project.run();
  expect([script.sessions[0].outage, script.sessions[0].toFix, stdout.includes(HEADING)]).toEqual([
    'server',
    undefined,
    false,
  ]);
});

it('a baseline records what it was made with, and another version alone changes nothing', async () => {
  const { server, project, aboveFold } = await withKnownFailure();
  await project.record();
  const [first, ...others] = project.json(EXPECTED);
  expect(first.tested_with).toMatchObject({ inferno_core: '1.6.0' });

  project.write({ [EXPECTED]: [{ ...first, tested_with: { inferno_core: '1.4.1' } }, ...others] });
  const older = project.read(EXPECTED);
  expect([(await project.run('--update-expected')).outcomes, project.read(EXPECTED)]).toEqual([['passed'], older]);

  server.reply = [200, '{"software":{"version":"1"},"fhirVersion":"4.0.1"}'];
  await project.run();
  expect(aboveFold().split('\n')[2]).toContain('since the baseline was recorded: inferno_core 1.4.1 → 1.6.0');
  await project.cli('accept', 'inferno-report');
  expect(project.json(EXPECTED)[0].tested_with.inferno_core).toBe('1.6.0');
});
