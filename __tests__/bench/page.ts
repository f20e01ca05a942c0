import { pathToFileURL } from 'node:url';
import { chromium } from 'playwright-core';
import { findChromium } from '../support/chromium.js';
import { medians } from './measure.js';

/** How long a report's page takes to open, and to search. */
export async function timePage(path) {
  const browser = await chromium.launch({ executablePath: findChromium() });
  const visit = async () => {
    const page = await browser.newPage({ offline: true });
    const afterPaint = async (work) => {
      const started = performance.now();
      await work();
      await page.evaluate('new Promise((done) => requestAnimationFrame(() => setTimeout(done)))');
      return performance.now() - started;
    };
    const open = await afterPaint(() => page.goto(pathToFileURL(path).href));
    const search = await afterPaint(() => page.locator('#search').fill('observation'));
    await page.close();
    return { open, search };
  };
  const { open, search } = (await medians({ visit })).visit;
  await browser.close();
  return { open, search };
}
