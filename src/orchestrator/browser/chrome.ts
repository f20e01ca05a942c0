import { chromium, type Browser, type BrowserContext, type Page } from 'playwright-core';
import { publicEnvironment } from '../../support/environment.js';
import type { Disposables } from '../../support/disposables.js';
import { Failure, messageOf } from '../../support/problem.js';
import { findBrowser } from '../../support/programs.js';
import { clip } from '../../support/values.js';

async function launch(): Promise<Browser> {
  const options = {
    executablePath: findBrowser(),
    args: ['--disable-quic'],
    env: publicEnvironment(),
    handleSIGINT: false,
    handleSIGTERM: false,
    handleSIGHUP: false,
  };
  // Chrome's sandbox works neither for root nor in most containers.
  const sandboxed =
    process.getuid?.() === 0
      ? undefined
      : await chromium.launch({ ...options, chromiumSandbox: true }).catch(() => undefined);
  try {
    return sandboxed ?? (await chromium.launch(options));
  } catch (thrown) {
    throw new Failure(`the browser ${String(options.executablePath)} did not start`, {
      hint: clip(messageOf(thrown), 1500),
      cause: 'browser',
    });
  }
}

function runBrowser(perRun: Disposables): Promise<Browser> {
  const browser = launch();
  perRun.atEnd(async () => (await browser).close());
  return browser;
}

/** A script's own window, with its own cookies. It stays open between steps, so a page can finish what it began. */
export class Window {
  private opening: Promise<BrowserContext> | undefined;

  constructor(private readonly perScript: Disposables) {}

  /** The newest tab, since a click may open one. */
  async page(perRun: Disposables): Promise<Page> {
    if (!this.opening) {
      const opening = perRun.of(runBrowser).then((browser) => browser.newContext({ acceptDownloads: false }));
      this.perScript.atEnd(async () => (await opening).close());
      this.opening = opening;
    }
    const context = await this.opening;
    return context.pages().at(-1) ?? context.newPage();
  }
}

export const scriptWindow = (perScript: Disposables): Window => new Window(perScript);
