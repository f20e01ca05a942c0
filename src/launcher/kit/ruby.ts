import { spawnSync } from 'node:child_process';
import { join } from 'node:path';
import { publicEnvironment } from '../../support/environment.js';
import { Failure } from '../../support/problem.js';
import { isProgram, pathFolders } from '../../support/programs.js';
import type { RunnerTools } from './runner-tools.js';

export interface Ruby {
  readonly folder: string;
  readonly version: string;
  /** It has its headers, without which Inferno's gems cannot be compiled. */
  readonly canBuild: boolean;
  /** The locale is UTF-8, and is installed. */
  readonly readsUtf8: boolean;
}

/** What `inferno_core` asks for. */
const fits = ({ version }: Ruby): boolean => /^3\.3\.([6-9]|\d\d)/.test(version);

export const setUpRuby = (version = '3.3'): string =>
  `In a workflow, add this step before ours:\n- uses: ruby/setup-ruby@v1\n  with:\n    ruby-version: '${version}'`;

const PROBE =
  "print RUBY_VERSION, ' ', File.exist?(File.join(RbConfig::CONFIG['rubyhdrdir'], 'ruby.h')), ' ', Encoding.locale_charmap";

function rubyIn(folder: string): Ruby[] {
  const program = join(folder, 'ruby');
  if (!isProgram(program)) return [];
  const { stdout } = spawnSync(program, ['--disable-gems', '-rrbconfig', '-e', PROBE], {
    encoding: 'utf8',
    env: publicEnvironment(),
  });
  const [version, hasHeaders, encoding] = (stdout || '').split(' ');
  return version ? [{ folder, version, canBuild: hasHeaders === 'true', readsUtf8: encoding === 'UTF-8' }] : [];
}

/** The first that fits and can build gems, else the first that fits. */
export async function findRuby({ rubyFolders }: RunnerTools): Promise<Ruby> {
  const rubies: Ruby[] = [];
  const firstBuilder = (folders: string[]): Ruby | undefined => {
    for (const folder of folders) {
      rubies.push(...rubyIn(folder));
      const builder = rubies.find((ruby) => fits(ruby) && ruby.canBuild);
      if (builder) return builder;
    }
    return undefined;
  };
  const ruby = firstBuilder(pathFolders()) ?? firstBuilder((await rubyFolders?.()) ?? []) ?? rubies.find(fits);
  if (ruby) return ruby;

  const seen = new Set(rubies.map(({ version }) => version));
  const found = seen.size > 0 ? `only ${[...seen].join(' and ')}` : 'none';
  const hint = `Put one on the PATH. ${setUpRuby()}`;
  throw new Failure(`kit needs Ruby 3.3.6 or a later 3.3, and this machine has ${found}`, { hint, cause: 'inferno' });
}
