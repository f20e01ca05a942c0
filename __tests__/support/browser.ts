import { chromium } from 'playwright-core';
import { afterAll, beforeEach } from 'vitest';
import { findChromium } from './chromium.js';

/** Starts one Chromium for the tests of a file. Without one on the PATH, they are skipped. */
export function useBrowser() {
  let browser;
  beforeEach(async (context) => {
    const executablePath = findChromium();
    context.skip(!executablePath, 'needs chromium on the PATH');
    browser ??= await chromium.launch({ executablePath, args: ['--disable-quic'] });
  });
  afterAll(() => browser?.close());
  return { newPage: (options) => browser.newPage(options) };
}
