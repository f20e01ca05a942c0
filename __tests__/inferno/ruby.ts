import { execFileSync } from 'node:child_process';
import { copyFileSync, mkdirSync, realpathSync, writeFileSync } from 'node:fs';
import { homedir } from 'node:os';
import { delimiter, join } from 'node:path';
import { findChromium, onPath } from '../support/chromium.js';

export const kit = join(import.meta.dirname, 'kit');
const cache = join(process.env.XDG_CACHE_HOME ?? join(homedir(), '.cache'), 'inferno-regression');

/** Installs Ruby, Redis and the gems when needed, and gives the environment in which `bundle exec` finds them. */
export function installRuby() {
  const stdio = ['ignore', 'pipe', 'inherit'];
  const bin = execFileSync('bash', [join(import.meta.dirname, 'install.sh'), cache], { encoding: 'utf8', stdio });
  return {
    PATH: bin.trim() + delimiter + process.env.PATH,
    BUNDLE_GEMFILE: join(kit, 'Gemfile'),
    BUNDLE_PATH: join(cache, 'gems'),
    LANG: 'C.UTF-8',
  };
}

export function gemFolder(name, rubyEnv) {
  const env = { ...process.env, ...rubyEnv };
  return execFileSync('bundle', ['info', '--path', name], { encoding: 'utf8', env }).trim();
}

/** The environment in which Selenium uses the installed browser and downloads nothing. */
export function seleniumEnv(folder) {
  if (!findChromium() || !onPath('chromedriver')) throw new Error('Install chromium and chromedriver first.');
  // chromedriver starts the browser beside itself, which is the only place to add flags.
  mkdirSync(folder, { recursive: true });
  copyFileSync(realpathSync(onPath('chromedriver')), join(folder, 'chromedriver'));
  const flags = ['--disable-background-networking', '--disable-component-update', '--disable-sync', '--disable-quic'];
  flags.push("'--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE localhost, EXCLUDE 127.0.0.1'");
  if (process.getuid() === 0) flags.push('--no-sandbox');
  const wrapper = `#!/bin/sh\nexec ${findChromium()} ${flags.join(' ')} "$@"\n`;
  for (const name of ['chrome', 'chromium']) writeFileSync(join(folder, name), wrapper, { mode: 0o755 });
  return { SE_OFFLINE: 'true', SE_AVOID_STATS: 'true', SE_CHROMEDRIVER: join(folder, 'chromedriver') };
}
