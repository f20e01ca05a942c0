import { mkdtempSync } from 'node:fs';
import { rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { chromium, type Browser, type BrowserContext, type LaunchOptions, type Page } from 'playwright-core';
import type { Disposables } from '../../support/disposables.js';
import { publicEnvironment } from '../../support/environment.js';
import { addedAuthorities } from '../../support/http/trust.js';
import { Failure, messageOf } from '../../support/problem.js';
import { findBrowser } from '../../support/programs.js';
import { clip } from '../../support/text.js';
import { writeAtomically } from '../../support/workspace.js';

/** Chrome takes more authorities from a profile's settings, and still verifies each certificate. */
async function start(options: LaunchOptions, profile: string): Promise<Browser> {
  if (addedAuthorities().length === 0) return chromium.launch(options);
  const certificates = { ca_certificates: addedAuthorities().map(({ raw }) => raw.toString('base64')) };
  writeAtomically(join(profile, 'Default/Preferences'), JSON.stringify({ certificates }));
  const browser = (await chromium.launchPersistentContext(profile, options)).browser();
  if (!browser) throw new Error('Playwright gave no browser for the profile');
  return browser;
}

async function launch(profile: string): Promise<Browser> {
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
      : await start({ ...options, chromiumSandbox: true }, profile).catch(() => undefined);
  try {
    return sandboxed ?? (await start(options, profile));
  } catch (thrown) {
    throw new Failure(`the browser ${String(options.executablePath)} did not start`, {
      hint: clip(messageOf(thrown), 1500),
      cause: 'browser',
    });
  }
}

function runBrowser(perRun: Disposables): Promise<Browser> {
  const profile = mkdtempSync(join(tmpdir(), 'inferno-chrome-'));
  const browser = launch(profile);
  perRun.atEnd(() =>
    browser
      .then((started) => started.close())
      .finally(() => rm(profile, { recursive: true, force: true, maxRetries: 3 })),
  );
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
