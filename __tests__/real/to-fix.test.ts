import { expect, it } from 'vitest';
import { answering, outcome } from '../inferno/gateway.js';
import { useUsCore } from '../support/us-core-case.js';

const usCore = useUsCore();

it("a known failure has its request and reply in a green run, redacted, and a test's requirements are listed", async () => {
  const { project, run, record } = await usCore.open(['2.15']);
  const layers = [answering(({ query }) => query.has('date'), outcome(400, 'No dates for Bearer PLANTED.token'))];
  await record(layers);
  const page = () => project.read('inferno-report/report.html');

  const { code, script } = await run(layers);
  expect([code, page().includes('No dates for Bearer'), page().includes('PLANTED')]).toEqual([0, true, false]);
  expect(script.sessions[0].results.find(({ shortId }) => shortId === '2.15.01')).toMatchObject({
    result: 'pass',
    requirements: expect.arrayContaining([expect.stringMatching(/^hl7\.fhir\.us\.core_6\.1\.0@/)]),
  });
  await run(layers, '--no-report-bodies');
  expect([page().includes('No dates'), page()]).toEqual([false, expect.stringContaining('Support searching by date')]);
});
