// A FHIR server team's days, on US Core 6.1.0 against Medplum's server. Each group of tests goes on from the one before.
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { chromium } from 'playwright-core';
import { beforeAll, describe, expect, it, onTestFinished } from 'vitest';
import { parse } from 'yaml';
import { label, newRun, runCheck, stepOf } from '../github/pull-request.js';
import { runAction } from '../github/runner.js';
import { startGitHub } from '../github/service.js';
import { startUsCoreServers, US_CORE, usCoreGuide } from '../inferno/us-core.js';
import { pushed } from '../support/acting.js';
import { findChromium } from '../support/chromium.js';
import { freePort } from '../support/http.js';
import { processesOf } from '../support/processes.js';
import { Project, root, temporaryFolder } from '../support/project.js';
import { forTest } from '../support/servers.js';
import { rubyEnv } from './ruby.js';

const LONG = { timeout: 1_500_000 };
const project = new Project();
const NAME = 'execution_scripts/us_core_v610';
let servers, github, url, examples, firstRun;

beforeAll(async () => {
  const guide = usCoreGuide(rubyEnv());
  ({ examples } = guide);
  // The server starts empty, and only the script's `load` fills it.
  [servers, github] = await Promise.all([startUsCoreServers(rubyEnv(), { ...guide, examples: [] }), startGitHub()]);
  project.env = servers.env;
  url = `http://localhost:${await freePort()}`;
  return () => Promise.all([servers.stop(), github.stop()]);
});

it(
  'an empty repository with the init files is red, the label commits a baseline, and the next run is green',
  LONG,
  async () => {
    expect((await project.cli('init', 'us_core_v610', '--kit', US_CORE, '-I', url)).code).toBe(0);
    const filled = project
      .read(`${NAME}.yaml`)
      .replace(/# (url|patient_ids): #.*/g, (_, name) => `${name}: ${servers.inputs[name]}`)
      .replace('    wait: 120\n', "$&  - { url: '{inputs.url}', load: examples.ndjson }\n");
    const ndjson = examples.map((resource) => JSON.stringify(resource)).join('\n');
    project.write({ [`${NAME}.yaml`]: filled, 'execution_scripts/examples.ndjson': ndjson });
    pushed(github, project, 100);
    const temp = temporaryFolder();
    const check = (runId) =>
      runCheck(github, stepOf(github, 'inferno-regression.yml', 'synchronize'), {
        ...newRun(github, runId),
        env: { ...servers.env, RUNNER_TEMP: temp },
      });

    const { code, report, log } = await check(100);
    expect([code, report.scripts[0].outcome, processesOf(temp)], log).toEqual([1, 'no-baseline', []]);
    [firstRun] = report.scripts[0].sessions;
    expect(firstRun.results.length).toBeGreaterThan(400);
    expect(report.inferno).toMatchObject({
      kits: [
        { name: 'us_core_test_kit', version: '1.2.0' },
        { name: 'smart_app_launch_test_kit' },
        { name: 'tls_test_kit' },
      ],
      validator: '1.0.84',
    });
    expect(servers.validator.validations[0].igs).toEqual(['hl7.fhir.us.core#6.1.0']);

    const { outputs } = await label(github, { inputs: stepOf(github, 'inferno-accept.yml', 'labeled') });
    project.write(github.repository.filesAt(outputs.commit));
    expect((await check(101)).code).toBe(0);
    expect(github.comments[0].body).toContain('## ✅');
  },
);

it("check --kit and mode check pass the first day's script", LONG, async () => {
  const [, text] = /^```yaml\n(# execution_scripts[^]*?)^```/m.exec(
    readFileSync(join(root, 'docs/first-day.md'), 'utf8'),
  );
  const firstDay = new Project({ [`${NAME}.yaml`]: text }, servers.env);
  const inputs = { mode: 'check', kit: US_CORE, 'inferno-base-url': url, comment: 'never' };
  const [byCli, byAction] = await Promise.all([
    firstDay.cli('check', '--kit', US_CORE, '-I', `http://localhost:${await freePort()}`),
    runAction(github, firstDay.dir, inputs, { runId: 50, env: servers.env }),
  ]);
  expect([byCli.code, byAction.code], byCli.text + byAction.log).toEqual([0, 0]);
  expect(byAction.report.inferno.kits[0].name).toBe('us_core_test_kit');
});

describe('on an Inferno that serve keeps up', () => {
  const act = (inputs) =>
    runAction(github, project.dir, { 'inferno-base-url': url, ...inputs }, { sha: github.pulls[0].head.sha });

  beforeAll(async () => {
    const { child, output, ended } = project.start('serve', '--kit', US_CORE, '-I', url);
    await Promise.race([once(child.stdout, 'data'), ended]);
    expect(output.stdout, output.text).toContain('Inferno is at');
    return () => (child.kill(), ended);
  });

  it('the web UI is there', async () => {
    const [, bundle] = /<script src='([^']+)'/.exec(await (await fetch(url)).text());
    expect((await fetch(new URL(bundle, url))).status).toBe(200);
  });

  it('stabilize is followed by five green runs', LONG, async () => {
    const { code, text } = await project.cli('stabilize', '-I', url);
    expect([code, text], text).toEqual([0, expect.not.stringContaining('Added')]);

    // Side by side, which also shows that runs do not lock each other out of the database.
    const runs = await Promise.all(
      [1, 2, 3, 4, 5].map((run) => project.cli('run', '-I', url, '--report-dir', `inferno-report-${run}`)),
    );
    expect(
      runs.map((run) => run.code),
      runs.map((run) => run.text).join(),
    ).toEqual([0, 0, 0, 0, 0]);
  });

  it("a broken search is red, the comment names it first, and the page has the server's own words", LONG, async () => {
    await servers.break('Immunization');
    const { code, summary, outputs } = await act().finally(servers.mend);
    expect(code).toBe(1);
    expect(summary.split('\n').slice(0, 10).join()).toMatch(
      /Immunization Tests\*\*: \d+ regressions.* `GET \/Immunization\?patient=…` answered 500/,
    );
    expect(summary.replace(/<details>[^]*?<\/details>/g, '').split('\n').length).toBeLessThan(25);

    const browser = await forTest(
      chromium
        .launch({ executablePath: findChromium(), args: ['--disable-quic'] })
        .then((opened) => ({ opened, close: () => opened.close() })),
    );
    const page = await browser.opened.newPage();
    await page.goto(github.blobUrl({ id: basename(outputs['report-url']) }));
    expect(await page.getByText('The index of Immunization is corrupt.').first().isVisible()).toBe(true);
    expect(await page.locator('.difference').first().innerText()).toMatch(
      /What it checks\s+A server SHALL[^]*Requirements that it verifies\s+hl7\S+ \w/,
    );

    const failed = () => project.cli('run', '--failed', '-I', url, '--report-dir', outputs['report-dir']);
    await servers.break('Immunization');
    expect(await failed().finally(servers.mend)).toMatchObject({
      code: 3,
      stdout: expect.stringMatching(/Immunization Tests: \d+ regressions/),
    });
    expect(await failed()).toMatchObject({ code: 0, stdout: expect.stringContaining('(a partial run)') });
  });

  it("five causes cover 70% of the first run's failures, and following the first moves its tests", LONG, async () => {
    const { toFix, score } = firstRun;
    const covered = toFix.slice(0, 5).reduce((sum, { required }) => sum + required, 0);
    expect(covered / (score.required.total - score.required.passed)).toBeGreaterThan(0.7);
    expect(toFix[0].title).toMatch(/^Add a Provenance for the resources of \d+ groups/);

    const provenance = {
      ...examples.find(({ resourceType }) => resourceType === 'Provenance'),
      id: 'of-all',
      target: examples.map(({ resourceType, id }) => ({ reference: `${resourceType}/${id}` })),
    };
    const send = (method) =>
      fetch(`${servers.fhir.url}/Provenance/of-all`, { method, body: JSON.stringify(provenance) });
    await send('PUT');
    onTestFinished(() => send('DELETE'));
    await servers.break('Provenance');
    onTestFinished(servers.mend);
    const [session] = (await project.run('-I', url)).script.sessions;
    const moved = session.results.filter(
      ({ shortId, result }) => toFix[0].tests.includes(shortId) && result === 'pass',
    );
    expect(moved.length / toFix[0].tests.length).toBeGreaterThan(0.9);

    // Its read fails now. Alone, that test finds no reference to follow, and would skip as its baseline does.
    const unmended = await project.run('--failed', '--only', '2.42', '2.50', '--fail-on', 'regression', '-I', url);
    expect(unmended.stdout).toMatch(/Provenance Tests\).* had nothing to work on alone/);
    const worse = unmended.script.sessions[0].differences.filter(({ kind }) => kind === 'regression');
    expect([unmended.code, [...new Set(worse.map(({ shortId }) => shortId.slice(0, 4)))]]).toEqual([3, ['2.45']]);
  });

  describe.each([
    ['answers 401', 401, 'answered 401 to every request', 'still answered 401'],
    ['answers 503', 503, 'answered 503 to every request', 'still answered 503'],
    ['is stopped', undefined, 'nothing listens at', 'the connection was refused'],
  ])('when the server %s, the summary is short and names that first', (_, status, inTests, inSetup) => {
    it.each([
      ['if its setup sees it', ([request]) => [{ ...request, wait: 1 }], inSetup],
      ['if its tests see it', () => undefined, inTests],
    ])('and nothing can be accepted, %s', LONG, async (_, changeSetup, words) => {
      const written = project.read(`${NAME}.yaml`);
      const script = parse(written);
      project.write({ [`${NAME}.yaml`]: { ...script, setup: changeSetup(script.setup) } });
      servers.fhir.answersAll = status;
      onTestFinished(() => {
        project.write({ [`${NAME}.yaml`]: written });
        servers.fhir.answersAll = undefined;
      });

      const inputs = status ? '' : `url: http://localhost:${await freePort()}/fhir`;
      const { code, summary, report, outputs } = await act({ inputs });
      expect([code, report.scripts[0].problems]).toMatchObject([1, [{ cause: 'server' }]]);
      expect(
        [summary.length < 2000, summary.split('\n')[3].includes(words), /accept|\.rb/.test(summary)],
        summary,
      ).toEqual([true, true, false]);
      expect((await project.cli('accept', outputs['report-dir'])).code).toBe(3);
    });
  });

  it('with the validator down, the summary is short and names it', LONG, async () => {
    await servers.validator.close();
    const { code, summary, report } = await act();
    expect([code, report.scripts[0].problems]).toMatchObject([1, [{ cause: 'validator' }]]);
    expect(
      [summary.length < 2500, summary.includes('the validator is down'), summary.includes('accept')],
      summary,
    ).toEqual([true, true, false]);
  });
});
