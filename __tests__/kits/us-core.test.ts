// A FHIR server team's days, on US Core 6.1.0 against Medplum's server. Each group of tests goes on from the one before.
import { once } from 'node:events';
import { basename } from 'node:path';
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
import { filesOfGuide } from '../support/manual.js';
import { processesOf } from '../support/processes.js';
import { Project, temporaryFolder } from '../support/project.js';
import { forTest } from '../support/servers.js';
import { installRuby } from '../inferno/ruby.js';

const LONG = { timeout: 1_500_000 };
const project = new Project();
const NAME = 'execution_scripts/us_core_v610';
let servers, github, url, examples, firstRun;

beforeAll(async () => {
  const rubyEnv = installRuby();
  const guide = usCoreGuide(rubyEnv);
  ({ examples } = guide);
  // The server starts empty, and only the script's `load` fills it.
  [servers, github] = await Promise.all([startUsCoreServers(rubyEnv, { ...guide, examples: [] }), startGitHub()]);
  project.env = servers.env;
  url = `http://localhost:${await freePort()}`;
  return () => Promise.all([servers.stop(), github.stop()]);
});

const asNdjson = (resources) => resources.map((resource) => JSON.stringify(resource)).join('\n');

it(
  "the guide's three files in an empty repository are red, the label commits a baseline, and the next run is green",
  LONG,
  async () => {
    project.write(filesOfGuide());
    const filled = project
      .read(`${NAME}.yaml`)
      .replace(/(?<= {8})(url|patient_ids): .*/g, (_, name) => `${name}: ${servers.inputs[name]}`)
      .replace('steps:', "  - { url: '{inputs.url}', load: '*.ndjson' }\n$&");
    project.write({ [`${NAME}.yaml`]: filled, 'execution_scripts/examples.ndjson': asNdjson(examples) });
    pushed(github, project, 100);
    const temp = temporaryFolder();
    const check = (runId) =>
      runCheck(github, stepOf(github, 'inferno-regression.yml', 'synchronize'), {
        ...newRun(github, runId),
        env: { ...servers.env, RUNNER_TEMP: temp, INFERNO_BASE_URL: url },
      });

    const { code, report, log } = await check(100);
    expect([code, report.scripts[0].outcome, processesOf(temp)], log).toEqual([1, 'no-baseline', []]);
    [firstRun] = report.scripts[0].sessions;
    expect(firstRun.results.length).toBeGreaterThan(400);
    expect(github.comments[0].body.split('<details>')[0]).toMatch(/### What to fix first\n\n1\. .*Add a Provenance/);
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
    expect((await check(101)).report.scripts[0].outcome).toBe('passed');
    expect(github.comments[0].body).toContain('## ✅');
  },
);

it("check --kit and mode check pass init's script", LONG, async () => {
  const fresh = new Project({}, servers.env);
  expect((await fresh.cli('init', 'us_core_v610', '--kit', US_CORE, '-I', url)).code).toBe(0);
  fresh.write({
    [`${NAME}.yaml`]: fresh
      .read(`${NAME}.yaml`)
      .replace(/# (url|patient_ids): #.*/g, (_, name) => `${name}: ${servers.inputs[name]}`),
  });
  const inputs = { mode: 'check', kit: US_CORE, 'inferno-base-url': url, comment: 'never' };
  const [byCli, byAction] = await Promise.all([
    fresh.cli('check', '--kit', US_CORE, '-I', `http://localhost:${await freePort()}`),
    runAction(github, fresh.dir, inputs, { runId: 50, env: servers.env }),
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

  // Side by side, which also shows that runs do not lock each other out of the database.
  it(
    'four more runs match, which makes five: the three of stabilize, which has nothing to write, and one beside them',
    LONG,
    async () => {
      const partial = (group) =>
        project.cli('run', '--only', group, '-I', url, '--report-dir', `inferno-report-${group}`);
      const runs = await Promise.all([
        project.cli('stabilize', '--runs', '2', '-I', url),
        project.cli('run', '-I', url, '--report-dir', 'inferno-report-whole'),
        ...['2.2', '2.3', '2.15'].map(partial),
      ]);
      const text = runs.map((run) => run.text).join();
      expect([runs.map(({ code }) => code), /Added|Wrote/.test(text)], text).toEqual([[0, 0, 0, 0, 0], false]);
    },
  );

  it("a broken search is red, the comment names it first, and the page has the server's own words", LONG, async () => {
    await servers.break('Immunization');
    const { code, summary, outputs } = await act().finally(servers.repair);
    expect(code).toBe(1);
    expect(summary.split('\n').slice(0, 10).join()).toMatch(
      /Immunization Tests\*\*: \d+ regressions.* `GET \/Immunization\?patient=example` answered 500/,
    );
    expect(summary.replace(/<details>[^]*?<\/details>/g, '').split('\n').length).toBeLessThan(30);

    const browser = await forTest(
      chromium
        .launch({ executablePath: findChromium(), args: ['--disable-quic'] })
        .then((opened) => ({ opened, close: () => opened.close() })),
    );
    const page = await browser.opened.newPage();
    await page.goto(github.blobUrl({ id: basename(outputs['report-url']) }));
    expect(
      await page.locator('.difference').getByText('The index of Immunization is corrupt.').first().isVisible(),
    ).toBe(true);
    expect(await page.locator('.difference').first().innerText()).toMatch(
      /What it checks\s+A server SHALL[^]*Requirements that it verifies\s+hl7\S+\s+The FHIR/,
    );

    const failed = () => project.cli('run', '--failed', '-I', url, '--report-dir', outputs['report-dir']);
    await servers.break('Immunization');
    expect(await failed().finally(servers.repair)).toMatchObject({
      code: 3,
      stdout: expect.stringMatching(/Immunization Tests: \d+ regressions/),
    });
    expect(await failed()).toMatchObject({ code: 0, stdout: expect.stringContaining('(a partial run)') });
  });

  describe('with a Provenance for every resource', () => {
    beforeAll(async () => {
      const target = examples.map(({ resourceType, id }) => ({ reference: `${resourceType}/${id}` }));
      const provenance = {
        ...examples.find(({ resourceType }) => resourceType === 'Provenance'),
        id: 'of-all',
        target,
      };
      await fetch(`${servers.fhir.url}/Provenance/of-all`, { method: 'PUT', body: JSON.stringify(provenance) });
      return () => fetch(`${servers.fhir.url}/Provenance/of-all`, { method: 'DELETE' });
    });

    it("the first cause's tests move, as the guide says, and five causes covered 85%", LONG, async () => {
      const { toFix, score } = firstRun;
      const covered = toFix.slice(0, 5).reduce((sum, { required }) => sum + required, 0);
      expect(covered / (score.required.total - score.required.passed)).toBeGreaterThanOrEqual(0.85);

      const { report, summary } = await runCheck(
        github,
        { 'inferno-base-url': url, 'fail-on': 'regression' },
        newRun(github, 102),
      );
      expect(summary).toMatch(/No worse\*\*: \d+ fixes/);
      const { results } = report.scripts[0].sessions[0];
      const moved = results.filter(({ shortId, result }) => toFix[0].tests.includes(shortId) && result === 'pass');
      expect(moved.length / toFix[0].tests.length).toBeGreaterThan(0.9);
      expect((await label(github)).outputs.commit).toBe(github.repository.head('feature'));
    });

    it(
      'a partial run finds its broken read, though that test alone skips, and no fault in groups like it',
      LONG,
      async () => {
        await servers.break('Provenance');
        const { code, stdout, script } = await project
          .run('--only', '2.42', '2.45.01', '2.50', '-I', url)
          .finally(servers.repair);
        // The last whole run showed that these groups need the earlier ones.
        expect(stdout.match(/start_run .*/g)).toEqual(['start_run 2 (US Core FHIR API)']);
        const groups = script.sessions[0].differences.map(({ shortId }) => shortId.slice(0, 4));
        expect([code, [...new Set(groups)]], stdout).toEqual([3, ['2.45']]);
      },
    );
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
    const errors = report.scripts[0].problems.filter(({ severity }) => severity === 'error');
    expect([code, errors]).toMatchObject([1, [{ cause: 'validator' }]]);
    expect(
      [summary.length < 2500, summary.includes('the validator is down'), summary.includes('accept')],
      summary,
    ).toEqual([true, true, false]);
  });
});
