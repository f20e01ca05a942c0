// A report of four scripts, of which one has two sessions and one is invalid.
import { pathToFileURL } from 'node:url';
import { expect, it, onTestFinished } from 'vitest';
import { ReportFolder } from '../../src/report/folder/report-folder.js';
import { conclude } from '../../src/verdict/conclusion.js';
import { useBrowser } from '../support/browser.js';
import { Project } from '../support/project.js';
import { scriptReport } from '../support/reports.js';

const browser = useBrowser();
const listed = (shortId, more) => ({
  id: `s-${shortId.replaceAll('.', '-')}`,
  shortId,
  title: 'Title',
  result: 'pass',
  ...more,
});
const exchange = (query) => ({
  verb: 'GET',
  url: `http://fhir.test/Goal?${query}`,
  status: 200,
  request: { headers: [] },
  reply: { headers: [], body: '{}' },
});

/** Its test 4.13.05 goes from one status to another. */
function script(path, [before, now], names = ['main']) {
  const changed = listed('4.13.05', { result: now });
  const results = Array.from({ length: 30 }, (_, index) => `4.${index + 1}`).flatMap((group, index) => [
    listed(group, { isGroup: true }),
    listed(`${group}.01`, { requirements: [index < 10 ? 'guide@1' : 'guide@18'] }),
    group === '4.13' ? changed : listed(`${group}.05`),
  ]);
  const report = scriptReport(path, [{ test_id: changed.id, result: before }], [{ test_id: changed.id, result: now }]);
  const differences = report.sessions[0].differences.map((difference) => ({ ...difference, ...changed }));
  const proof = {
    rule: 'token-system',
    requests: [exchange('code=s|c'), exchange('code=c')],
    expected: 'Both find it.',
  };
  const toFix =
    now === 'fail'
      ? [{ id: 'token-system', title: 'No systems', required: 1, optional: 0, tests: ['4.13.05'], proof }]
      : [];
  const score = { required: { passed: 1, total: 2 }, optional: { passed: 0, total: 0 } };
  const againstBase =
    path === 'better.yaml'
      ? {
          differences: differences.map((own) => ({
            ...own,
            changes: [{ part: 'result_message', expected: 'a', actual: 'b', count: 1 }],
          })),
          score,
          scoreBefore: score,
        }
      : undefined;
  const all = [{ id: 's', shortId: '', title: 'Suite', result: now, isGroup: true }, ...results];
  return {
    ...report,
    sessions: names.map((name) => ({ ...report.sessions[0], name, results: all, differences, toFix, againstBase })),
  };
}

async function open(fragment = '') {
  const invalid = {
    path: 'invalid.yaml',
    outcome: 'invalid',
    durationMs: 0,
    steps: [],
    sessions: [],
    problems: [{ severity: 'error', message: 'unknown key "stpes"' }],
  };
  const scripts = [
    script('pair.yaml', ['pass', 'fail'], ['client', 'upstream']),
    script('one.yaml', ['pass', 'fail']),
    script('better.yaml', ['fail', 'pass']),
    invalid,
  ];
  const project = new Project();
  const report = conclude({
    mode: 'run',
    failOn: 'regression',
    durationMs: 1,
    problems: [],
    scripts,
    base: { name: 'main', notes: [] },
  });
  new ReportFolder(project.path('report')).finish(report, { accept: ['accept'] });
  const page = await browser.newPage({
    viewport: { width: 1200, height: 700 },
    permissions: ['clipboard-read', 'clipboard-write'],
  });
  const errors = [];
  page.on('pageerror', (error) => errors.push(error));
  onTestFinished(() => page.close().then(() => expect(errors).toEqual([])));
  await page.goto(pathToFileURL(project.path('report/report.html')).href + fragment);
  return page;
}

async function isOnScreen(locator) {
  const box = await locator.boundingBox();
  return box !== null && box.y >= 0 && box.y < 700;
}
const shownRows = (page) => page.locator('.row:not([hidden])').count();

it('the first screen has each failed script with its reason, and a script that got better does not look failed', async () => {
  const page = await open();
  expect(await page.locator('#failed li').allInnerTexts()).toEqual([
    'pair.yaml: 2 regressions',
    'one.yaml: 1 regression',
    'invalid.yaml: unknown key "stpes"',
  ]);
  expect(await isOnScreen(page.locator('a[href="#baseline-changes"]'))).toBe(true);
  expect(await page.locator('.scripts .tag.good').allInnerTexts()).toEqual(['better']);
});

it("Back and reload keep the reader's place", async () => {
  const page = await open('#fix-token-system');
  const link = page.locator('#fix-token-system li a').last();
  await page.locator('#baseline-changes .fix > summary').click();
  await link.scrollIntoViewIfNeeded();
  const place = () => page.evaluate(() => [scrollY, document.querySelectorAll('details[open]').length]);
  const before = await place();
  await link.click();
  expect(await place()).not.toEqual(before);
  await page.goBack();
  await expect.poll(place).toEqual(before);
  await page.reload();
  await expect.poll(place).toEqual(before);
});

it('a search finds the same tests whatever was opened, marks them, and the counts follow it', async () => {
  const page = await open('#?q=guide@1');
  expect([await shownRows(page), await page.locator('.tag.pass .count').innerText()]).toEqual([40, '40']);
  await page.fill('#search', 'upstream');
  expect(await shownRows(page)).toBe(60);
  await page.fill('#search', 'title');
  expect(await page.evaluate(() => CSS.highlights.get('match').size)).toBe(240);
});

it.each(['#2/4.13.05', '#2/4.13.5'])('%s says which script and session it is in', async (fragment) => {
  const line = (await open(fragment)).locator('.target > summary');
  expect([await isOnScreen(line), await line.evaluate((own) => getComputedStyle(own, '::after').content)]).toEqual([
    true,
    '"In pair.yaml, session upstream"',
  ]);
});

it('an address with filters shows them, hides every passing test, and keeps the errors of a script', async () => {
  const page = await open('#?hide=pass&required');
  expect([
    await isOnScreen(page.locator('#filters')),
    await shownRows(page),
    await page.locator('pre.error').isVisible(),
  ]).toEqual([true, 3, true]);
});

it('an address that the report lacks says so on screen', async () => {
  const message = (await open('#9.9')).locator('#not-found');
  expect([await message.innerText(), await isOnScreen(message)]).toEqual(['This report has no 9.9', true]);
});

it('a proof has its two requests side by side, and a button copies the work order', async () => {
  const page = await open('#cause-1');
  const [left, right] = await Promise.all((await page.locator('.proof > div').all()).map((side) => side.boundingBox()));
  expect([left.y, left.x < right.x]).toEqual([right.y, true]);
  await page.locator('button.order').click();
  expect(await page.evaluate(() => navigator.clipboard.readText())).toMatch(/^# No systems \(in 3 sessions\)[^]*curl/);
});

it('the baseline changes name their two sides, and link to the tests', async () => {
  const section = (await open()).locator('#baseline-changes');
  expect(await section.locator('thead').textContent()).toBe("PartOn mainIn this branch's baseline");
  expect(await section.locator('a').getAttribute('href')).toBe('#4/4.13.05');
});
