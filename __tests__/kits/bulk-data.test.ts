// The guide's Bulk Data script, on a sound server and on one where a link of the chain is broken.
import { beforeAll, expect, it } from 'vitest';
import { startExportServer } from '../inferno/export-server.js';
import { installRuby } from '../inferno/ruby.js';
import { serveUsCore } from '../inferno/us-core.js';
import { pageOf, yamlIn } from '../support/manual.js';
import { Project } from '../support/project.js';
import { SCRIPT } from '../support/scripts.js';

let server, project, inferno;
const run = (...flags) => project.run('--fail-on', 'regression', ...flags);

beforeAll(async () => {
  [inferno, server] = await Promise.all([
    serveUsCore(installRuby(), '--kit', 'bulk_data_test_kit@0.14.0'),
    startExportServer(),
  ]);
  const script = yamlIn(pageOf('docs/smart-and-bulk-data.md'))[1].replace('http://localhost:8080', server.url);
  project = new Project({ [SCRIPT]: script }, { INFERNO_BASE_URL: inferno.url });
  await run('--update-expected');
  return () => Promise.all([inferno.stop(), server.close()]);
});

it('gives a baseline that the next run keeps, and the keys are where the guide says', async () => {
  const { code, script } = await run();
  expect([code, script.sessions[0].counts.pass > 25]).toEqual([0, true]);
  expect((await fetch(`${inferno.url}/custom/bulk_data_v200/.well-known/jwks.json`)).status).toBe(200);
});

it('each group is green when it is run alone', async () => {
  const { results } = (await run()).script.sessions[0];
  for (const { shortId } of results.filter((group) => group.isGroup && /^\d(\.\d){0,2}$/.test(group.shortId))) {
    const { code, text } = await run('--only', shortId);
    expect.soft(code, text).toBe(0);
  }
});

it.each([
  ['status', /status request of an export answered 500: The disk is full/],
  ['file', /download of an exported file.* answered 500/],
  ['manifest', /requiresAccessToken: false/],
])('a broken %s is one red line', async (fault, words) => {
  server.fault = fault;
  await run();
  const summary = project.read('inferno-report/summary.md');
  expect(summary.match(/^- 🔴.*/gm), summary).toEqual([expect.stringMatching(words)]);
});

it("no token is an outage, with the token endpoint's reason", async () => {
  server.fault = 'token';
  expect((await run()).script.problems).toMatchObject([{ cause: 'server', hint: expect.stringContaining('No keys.') }]);
});
