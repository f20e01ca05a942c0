// The report page as a team shares it and works from it, in Chromium.
import { readFileSync } from 'node:fs';
import { pathToFileURL } from 'node:url';
import { describe, expect, it, onTestFinished } from 'vitest';
import { ReportFolder } from '../../src/report/folder/report-folder.js';
import { useBrowser } from '../support/browser.js';
import { Project } from '../support/project.js';
import { reportOf, scriptReport } from '../support/reports.js';

const browser = useBrowser();

const CLI = 'npx --package github:our/action#v1 inferno-regression';
const LINKS = { cli: CLI, accept: ['gh run download 7', `${CLI} accept /tmp/7`] };
const ACTUAL = '[{"result":"fail"}]';

const listed = (shortId, more) => ({
  id: `s-${shortId.replaceAll('.', '-')}`,
  shortId,
  title: 'Title',
  result: 'pass',
  ...more,
});
const results = Array.from({ length: 29 }, (_, index) => `4.${index + 1}`).flatMap((group) => [
  listed(group, { isGroup: true, runsAlone: true }),
  listed(`${group}.01`, { requirements: ['guide@1'] }),
  listed(`${group}.02`, group === '4.15' ? { result: 'fail' } : { optional: true }),
]);
const failing = {
  ...listed('4.15.02', { result: 'fail' }),
  requests: [],
  requestCount: 0,
  resource: {
    label: 'Patient/p',
    error: 'Patient.gender: Unknown code',
    text: [...Array(200).fill('"a": 1,'), '"gender": "x"', '}'].join('\n'),
    markedLines: { first: 201, last: 201 },
  },
};

function script(path) {
  const stored = (message) => [{ test_id: failing.id, result: 'fail', messages: [{ type: 'error', message }] }];
  const report = scriptReport(path, stored('Old'), stored(`Patient/p: ${'long'.repeat(40)}`));
  const [session] = report.sessions;
  const description =
    '**Bold** <b>raw</b> [no](javascript:alert(1)) ![picture](http://127.0.0.1:9/a.png)\n\n      * an item';
  const differences = session.differences.map((each) => ({ ...each, ...failing, kind: 'other-failure', description }));
  const toFix = [{ title: 'Correct it', required: 1, optional: 0, tests: ['4.15.02'], example: { test: '4.15.02' } }];
  const requirementTexts = [{ id: 'guide@1', text: 'A server **SHALL** answer.' }];
  const suite = { id: 's', shortId: '', title: 'Suite', result: 'fail', isGroup: true };
  const more = {
    results: [suite, ...results],
    differences,
    toFix,
    requirementTexts,
    failingTests: [failing],
    actualFile: 'results/a.json',
    proposedFile: 'proposed/e.json',
  };
  return { ...report, sessions: [{ ...session, ...more }] };
}

async function open(fragment = '', { width = 1200, paths = ['a.yaml'], isAlone = false } = {}) {
  const [project, report] = [new Project({}), reportOf(paths.map(script))];
  const folder = new ReportFolder(project.path('report'));
  folder.add('results/a.json', ACTUAL);
  folder.finish(report, LINKS);
  const artifact = { name: 'report', url: 'https://github.invalid/artifacts/7' };
  if (isAlone) project.write({ 'report/report.html': folder.lonePage(report, { ...LINKS, artifact }) });
  const permissions = ['clipboard-read', 'clipboard-write'];
  const page = await browser.newPage({ viewport: { width, height: 700 }, offline: true, permissions });
  const errors = [];
  page.on('pageerror', (error) => errors.push(error));
  onTestFinished(() => page.close().then(() => expect(errors).toEqual([])));
  await page.goto(pathToFileURL(project.path('report/report.html')).href + fragment);
  return page;
}

const rowsOn = (page) => page.locator('.row:visible').evaluateAll((all) => all.map(({ dataset }) => dataset.test));
const copied = (page) => page.evaluate(() => navigator.clipboard.readText());
/** Whether nothing covers the start of the element. */
const isOnTop = (locator) =>
  locator.evaluate((element) => {
    const { left, top } = element.getClientRects()[0];
    return element.contains(document.elementFromPoint(left + 5, top + 5));
  });

describe.each([1200, 390])('at %d px', (width) => {
  it('an address opens its test, with the faulty element in view, also after a reload', async () => {
    const page = await open('#4.15.02', { width });
    const test = page.locator('.target[open][data-test="4.15.02"]');
    await expect.poll(() => isOnTop(test.locator('> summary'))).toBe(true);
    for (const step of [() => {}, () => page.reload()]) {
      await step();
      await test.locator('.resource').scrollIntoViewIfNeeded();
      await expect.poll(() => isOnTop(test.locator('mark'))).toBe(true);
    }
    const { width: cellWidth } = await page.locator('.target .diff td').last().boundingBox();
    expect(cellWidth).toBeGreaterThan(250);
  });

  it('a passing test has an address, a link to copy, and its requirements', async () => {
    const page = await open('#4.3.1', { width });
    expect(await page.locator('.target strong').innerText()).toBe('SHALL');
    for (const key of ['Tab', 'Enter']) await page.keyboard.press(key);
    await expect.poll(() => copied(page)).toMatch(/report\.html#4\.3\.01$/);
  });

  it("a cause has an address, and its command is the comment's and is copied by keyboard", async () => {
    const page = await open('#cause-1', { width });
    await page.locator('.target .command').focus();
    for (const key of ['Tab', 'Space']) await page.keyboard.press(key);
    await expect.poll(() => copied(page)).toBe(`${CLI} run a.yaml --only 4.15.02`);
  });

  it('the search and the filters survive a reload and Back, and a link shows a test that they hide', async () => {
    const page = await open('', { width });
    await page.getByRole('searchbox').fill('4.2');
    expect(await rowsOn(page)).toEqual(['4.2.01', '4.2.02']);
    await page.locator('#filters').getByLabel('Required tests only').check();
    await page.reload();
    expect(await rowsOn(page)).toEqual(['4.2.01']);
    await page.locator('.causes a').click();
    expect(await rowsOn(page)).toEqual(['4.15.02', '4.2.01']);
    for (let back = 0; back < 2; back++) await page.goBack();
    await expect.poll(() => rowsOn(page)).toEqual(['4.2.01', '4.2.02']);
    expect(await page.getByLabel('Required tests only').isChecked()).toBe(false);
  });
});

it('does not scroll sideways at 320 px, with everything open', async () => {
  const page = await open('', { width: 320 });
  await page.locator('details').evaluateAll((all) => all.forEach((each) => (each.open = true)));
  expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBe(320);
});

it('with several scripts, a number opens the first match, and the long form any', async () => {
  const scriptAt = async (fragment) =>
    (await open(fragment, { paths: ['a.yaml', 'b.yaml'] })).locator('section:has(.target)').getAttribute('data-name');
  expect(await scriptAt('#4.15.02')).toBe('a.yaml');
  expect(await scriptAt('#2/4.15.02')).toBe('b.yaml');
});

it('says when nothing fits, and Escape leaves open the groups that the reader opened', async () => {
  const page = await open('#%zz');
  expect(await page.getByRole('alert').innerText()).toContain('This report has no %zz');
  await page.getByText('groups with no change').click();
  await page.locator('[id="4.3"] > summary b').click();
  const before = await rowsOn(page);
  expect(before).toContain('4.3.01');
  await page.getByRole('searchbox').fill('4.15.2');
  expect(await rowsOn(page)).toEqual(['4.15.02']);
  await page.getByRole('searchbox').fill('nowhere');
  expect(await page.getByText('No result fits').isVisible()).toBe(true);
  for (let presses = 0; presses < 2; presses++) await page.keyboard.press('Escape');
  expect(await rowsOn(page)).toEqual(before);
});

it('renders Markdown safely, has one name for a kind, and does not show a new error in green', async () => {
  const page = await open('#4.15.02');
  const description = page.locator('.target .markdown').first();
  expect(await description.locator('strong, li').allInnerTexts()).toEqual(['Bold', 'an item']);
  expect(await description.locator('b, img, [href^=javascript]').count()).toBe(0);
  expect(await page.locator('main').innerText()).not.toContain('other-failure');
  const colour = await page
    .locator('.target ins')
    .first()
    .evaluate((each) => getComputedStyle(each).backgroundColor);
  const [red, green] = colour.match(/\d+/g).map(Number);
  expect(red).toBeGreaterThan(green);
});

it('in the folder, a link downloads its file', async () => {
  const page = await open();
  const [download] = await Promise.all([page.waitForEvent('download'), page.getByText('actual results').click()]);
  expect(download.suggestedFilename()).toBe('a.json');
  expect(readFileSync(await download.path(), 'utf8')).toBe(ACTUAL);
});

it('alone, it says where each file is and how to accept', async () => {
  const page = await open('#accept', { isAlone: true });
  expect(await page.locator('section').innerText()).toContain('actual results: results/a.json in the artifact');
  expect(await page.locator('section').innerText()).toContain('proposed/e.json in the artifact');
  const link = page.getByRole('link', { name: 'the artifact' }).first();
  expect(await link.getAttribute('href')).toContain('/artifacts/7');
  expect(await page.locator('#accept .command').innerText()).toBe(LINKS.accept.join('\n'));
});
