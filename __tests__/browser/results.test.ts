import { readFileSync } from 'node:fs';
import { pathToFileURL } from 'node:url';
import { expect, it } from 'vitest';
import { parse } from 'yaml';
import { renderHtml } from '../../src/report/html/page.js';
import { useBrowser } from '../support/browser.js';
import { LARGEST, needCorpus } from '../support/corpus.js';
import { launch, Project } from '../support/project.js';
import { reportFullOf, reportOf, scriptReport } from '../support/reports.js';
import { useInferno } from '../support/servers.js';

const inferno = useInferno();
const browser = useBrowser();

async function open(path, colorScheme = 'light') {
  const page = await browser.newPage({ colorScheme, offline: true });
  const events = [];
  page.on('request', (request) => request.isNavigationRequest() || events.push(request.url()));
  for (const name of ['pageerror', 'console', 'dialog'])
    page.on(name, (event) => events.push(String(event.text?.() ?? name)));
  await page.goto(pathToFileURL(path).href);
  return {
    page,
    events,
    shown: () =>
      page.locator('.difference:visible').evaluateAll((all) => all.map(({ dataset }) => dataset.kind.split(' ')[0])),
  };
}

const openReport = (report) => open(new Project({ 'report.html': renderHtml(report) }).path('report.html'));

async function regressedRun() {
  await inferno.regress();
  const project = inferno.project().withSamples();
  await project.run(
    'execution_scripts/server.yaml',
    'execution_scripts/waits/pair*',
    '--inputs',
    'patient_id: example',
  );
  return project.path('inferno-report/report.html');
}

it('filters, searches and unfolds by keyboard alone', async () => {
  const { page, events, shown } = await open(await regressedRun());
  expect(await shown()).toEqual(['drift', 'regression']);
  const closed = await page.locator('.group:not([open]) > summary').allInnerTexts();
  expect([closed, await page.locator('[data-id$=read_patient]').isVisible()]).toEqual([
    expect.arrayContaining(['2.1 Read 2 pass']),
    false,
  ]);
  expect(await page.locator('[data-kind~=drift] tbody td').allInnerTexts()).toEqual([
    expect.stringContaining('version 1.0'),
    expect.stringContaining('version 2.0'),
  ]);

  await page.keyboard.press('/');
  await page.keyboard.type('BIRTHDATE');
  expect([await shown(), await page.getByRole('status').innerText()]).toEqual([
    ['regression'],
    expect.stringMatching(/^1 of \d\d results/),
  ]);
  for (const key of ['Escape', 'Tab', 'Space']) await page.keyboard.press(key);
  expect(await shown()).toEqual(['drift']);

  await page.keyboard.press('Space');
  const focusedOn = () => page.evaluate(() => document.activeElement.innerText);
  for (let presses = 0; presses < 60 && !(await focusedOn()).startsWith('Timeline: 5 steps'); presses++)
    await page.keyboard.press('Tab');
  await page.keyboard.press('Enter');
  expect(await page.locator('section:last-of-type .timeline tbody td:first-child').allInnerTexts()).toEqual([
    'listener',
    'listener',
    'caller',
    'caller',
    'listener',
  ]);
  expect(events).toEqual([]);
});

it("lists a failing test's requests", async () => {
  const project = inferno.project().withSamples();
  const script = parse(project.read('execution_scripts/server.yaml'));
  const comparison_config = { ...script.comparison_config, server_may_fail: true };
  project.write({ 'execution_scripts/server.yaml': { ...script, comparison_config } });
  await project.run('execution_scripts/server.yaml', '--inputs', 'patient_id: nobody');
  const { page } = await open(project.path('inferno-report/report.html'));
  const test = page.locator('[data-id$=read_patient]');
  expect(await test.locator('.exchange summary').allInnerTexts()).toEqual([
    `404 GET ${inferno.fhirUrl}/Patient/nobody`,
  ]);
  expect(await test.locator('pre').first().innerText()).toContain('"resourceType": "OperationOutcome"');
  const repeated = await launch('sh', ['-c', await test.locator('.curl').innerText()]).ended;
  expect(repeated.stdout).toContain('404 Not Found');
});

it('opens a cause to its tests, and filters to the required ones', async () => {
  const project = inferno.project().withSamples();
  await project.run('execution_scripts/statuses.yaml');
  const { page, events } = await open(project.path('inferno-report/report.html'));
  const optional = page.locator('.fix[data-optional]:visible');
  expect(await optional.count()).toBeGreaterThan(0);
  await page.getByLabel('Required tests only').check();
  expect(await optional.count()).toBe(0);

  await page.locator('.fix summary').first().click();
  await page.locator('.fix[open] li a').first().click();
  expect([await page.locator('.row.target').isVisible(), events]).toEqual([true, []]);
});

it.each(['light', 'dark'])('is readable when %s', async (scheme) => {
  const { page } = await open(await regressedRun(), scheme);
  const { background, least } = await page.evaluate(() => {
    const luminance = (colour) => {
      const [red, green, blue] = colour.match(/[\d.]+/g).map((part) => ((part / 255 + 0.055) / 1.055) ** 2.4);
      return 0.2126 * red + 0.7152 * green + 0.0722 * blue;
    };
    const behind = (element) => {
      const { backgroundColor } = getComputedStyle(element);
      return backgroundColor.endsWith(', 0)') ? behind(element.parentElement) : luminance(backgroundColor);
    };
    const contrasts = [...document.querySelectorAll('main *')].map((element) => {
      const pair = [luminance(getComputedStyle(element).color) + 0.05, behind(element) + 0.05];
      return Math.max(...pair) / Math.min(...pair);
    });
    return { background: behind(document.body), least: Math.min(...contrasts) };
  });
  expect([background < 0.5, least > 4.5]).toEqual([scheme === 'dark', true]);
});

it('shows hostile text and runs none of it', async () => {
  const text = 'javascript:alert(1)//"\'></pre></script><img src=x onerror=alert(1)><script>alert(1)</script><UUID>';
  const { page, events } = await openReport(reportFullOf(text));
  expect(await page.locator('ins').first().innerText()).toContain('<UUID>');
  expect([events, await page.locator('img, [href^=javascript]').count(), await page.locator('script').count()]).toEqual(
    [[], 0, 1],
  );
});

it("lays out few of the changes in the corpus's largest file, and searches all of them", async (context) => {
  needCorpus(context);
  const expected = JSON.parse(readFileSync(LARGEST, 'utf8'));
  const actual = expected.map((result, index) => ({
    ...result,
    messages: result.messages?.map((item) => ({ ...item, message: `${item.message} mark${index}.` })),
  }));
  const { page, shown } = await openReport(reportOf([scriptReport('large.yaml', expected, actual)]));
  expect(await page.locator('.diff tbody tr').count()).toBeGreaterThan(1000);
  expect(await page.locator('[open] .diff tbody tr').count()).toBeLessThanOrEqual(200);
  await page.getByRole('searchbox').fill(`mark${expected.findLastIndex(({ messages }) => messages)}.`);
  expect(await shown()).toEqual(['drift']);
});
