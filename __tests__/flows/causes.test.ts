import { describe, expect, it } from 'vitest';
import { COMMENT_BYTES, renderMarkdown } from '../../src/report/markdown/markdown.js';
import { startProxy } from '../support/fault-proxy.js';
import { serve } from '../support/http.js';
import { reportOf, result, scriptReport } from '../support/reports.js';
import { oneRun, SCRIPT } from '../support/scripts.js';
import { forTest, useInferno } from '../support/servers.js';

const inferno = useInferno();
const OUTAGE = 'Connection failed to validator at http://localhost:3500.';

describe('a request behind a regression', () => {
  async function regress(...flags) {
    let status = 200;
    const { url } = await forTest(
      serve((_, response) => {
        response.setHeader('set-cookie', 'id=PLANTED-cookie-value; Path=/');
        response
          .writeHead(status)
          .end(
            '{"software":{"version":"1"},"fhirVersion":"4.0.1","n":1.50,"why":"disk full for PLANTED-cookie-value","debug":{"api_key":"PLANTED"}}',
          );
      }),
    );
    const proxy = await forTest(startProxy(inferno.url));
    const project = await inferno.project({ [SCRIPT]: oneRun('sample_server', '1', { url }) }).record();
    await project.run('-I', proxy.url);
    expect(proxy.count(/requests/)).toBe(0);
    status = 500;
    return { project, ...(await project.run(...flags)) };
  }

  it('leads the summary, with what followed folded under it, and is in the report with its reply', async () => {
    const { project, script: ran } = await regress();
    const summary = project.read('inferno-report/summary.md');
    expect(summary.split('\n').slice(2, 5)).toEqual([
      '- 🔴 **1 Capabilities**: 2 regressions. `GET /metadata` answered 500.',
      '',
      'Required tests passed: 0 of 2 (before: 2 of 2).',
    ]);
    expect(summary).toContain('1 more skipped as a result: 1.02');
    expect(ran.sessions[0].results[1]).toEqual({
      id: expect.any(String),
      shortId: '1.01',
      title: expect.any(String),
      result: 'fail',
      optional: false,
      requirements: [],
    });
    expect(ran.sessions[0].failingTests[0].exchanges[0].reply.body).toContain('\n  "n": 1.50,\n  "why": "disk full');
    expect(
      project
        .files(/^inferno-report/)
        .map(project.read)
        .join(),
    ).not.toContain('PLANTED');
  });

  it('has no body with report-bodies off', async () => {
    const { project } = await regress('--no-report-bodies');
    const page = project.read('inferno-report/report.html');
    expect([page.includes('disk full'), page.includes('none is kept'), page.includes('curl -i')]).toEqual([
      false,
      true,
      true,
    ]);
  });
});

it('a validator outage is said once, is retried, and is neither allowed, a known error nor a baseline', async () => {
  const asOutage = async (response, forward) =>
    response.end((await forward()).text.replaceAll('the test has a bug', OUTAGE));
  const proxy = await forTest(startProxy(inferno.url, (call) => (/results/.test(call) ? asOutage : undefined)));
  const steps = oneRun('sample_results', '2', {}, { allow: [{ test: '2', results: ['error'], reason: 'Known.' }] });
  const project = inferno.project({ [SCRIPT]: steps, 'execution_scripts/b_error.yaml': steps });

  const { outcomes, script: ran } = await project.run(
    '-I',
    proxy.url,
    '--retries',
    '1',
    '--known-errors',
    '--update-expected',
  );
  expect([outcomes, ran.problems, ran.earlierAttempts.length]).toMatchObject([
    ['error', 'error'],
    [{ cause: 'validator' }],
    1,
  ]);
  expect([
    project.read('inferno-report/summary.md').match(/the validator is down/g).length,
    project.files(/expected/),
  ]).toEqual([1, []]);
});

it('says once that many messages changed alike', () => {
  const side = (make) => Array.from({ length: 30 }, (_, index) => result(`t${index}`, 'pass', ...make(index)));
  const ran = scriptReport(
    'a.yaml',
    side(() => []),
    side((index) => [`Patient/p${index}: Patient.code[${index}]: Best practice: give every resource a narrative`]),
    { proposedFile: 'e.json' },
  );
  const summary = renderMarkdown(reportOf([ran]), { accept: ['the command'] }, COMMENT_BYTES);
  expect(summary.match(/^- .*/gm)).toEqual([
    expect.stringMatching('30 messages changed in the same way.*30 results with other text\\.<br>'),
  ]);
  expect(summary).toContain('the command');

  ran.sessions[0].upgrades = ['validator 1.0.78 → 1.0.84'];
  expect(renderMarkdown(reportOf([ran]), { accept: [] }, COMMENT_BYTES)).toContain(
    'likely from the new version: validator',
  );
});
