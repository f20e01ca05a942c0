import { expect, it } from 'vitest';
import { startByHand } from '../inferno/by-hand.js';
import { startSimulator } from '../simulator/server.js';
import { freePort, until } from '../support/http.js';
import { Project } from '../support/project.js';
import { SCRIPT, slow } from '../support/scripts.js';
import { apiOf, forTest, useInferno } from '../support/servers.js';
import { steady } from './ruby.js';

const inferno = useInferno();

it('the simulator gives the same full results as real Inferno on every sample script', async () => {
  const resultsFrom = async ({ url, fhirUrl }) => {
    const { report } = await new Project().withSamples().run('-I', url);
    const all = await Promise.all(
      report.scripts.flatMap(({ sessions }) => sessions).map(({ id }) => apiOf(url).results(id)),
    );
    const text = JSON.stringify(all, (key, value) =>
      key === 'requests' ? value.map(({ direction, verb, url, status }) => ({ direction, verb, url, status })) : value,
    );
    return steady(text.replaceAll(fhirUrl, 'FHIR').replaceAll(url, 'INFERNO'));
  };
  expect(await resultsFrom(await forTest(startSimulator()))).toEqual(await resultsFrom(inferno));
});

it(
  'an Inferno under a base path is found, and a restart of its web server mid-run changes no verdict',
  { tags: 'weekly' },
  async () => {
    const own = await forTest(startByHand({ port: await freePort(), basePath: 'suites' }));
    const project = await new Project({ [SCRIPT]: slow(4) }).record('-I', own.url);
    expect((await project.run('-I', new URL(own.url).origin)).report.problems[0].hint).toContain(
      `Inferno answers at ${own.url}`,
    );

    const { output, ended } = project.start('run', '-I', own.url);
    // Inferno never runs a run that its web server stored and did not queue, so the restart waits for the worker.
    const [, session] = await until(() => /\/sample_results\/([\w-]+)\s/.exec(output.text));
    await apiOf(own.url).reach(session, 'running');
    await own.restartWeb();
    expect(await ended).toMatchObject({ code: 0, stdout: expect.stringContaining('retrying') });
  },
);
