import { spawnSync } from 'node:child_process';
import { join } from 'node:path';
import { publicEnvironment } from '../support/environment.js';
import { Failure } from '../support/problem.js';
import { isProgram, pathFolders } from '../support/programs.js';
import type { Host } from './host.js';

export interface Ruby {
  readonly folder: string;
  readonly version: string;
}

/** What `inferno_core` asks for. */
const fits = (version: string): boolean => /^3\.3\.([6-9]|\d\d)/.test(version);

function rubyIn(folder: string): Ruby[] {
  const program = join(folder, 'ruby');
  if (!isProgram(program)) return [];
  const { stdout } = spawnSync(program, ['--disable-gems', '-e', 'print RUBY_VERSION'], {
    encoding: 'utf8',
    env: publicEnvironment(),
  });
  return stdout ? [{ folder, version: stdout }] : [];
}

export async function findRuby({ rubyFolders }: Host): Promise<Ruby> {
  const seen = new Set<string>();
  const firstFit = (folders: string[]): Ruby | undefined => {
    for (const folder of folders) {
      const [ruby] = rubyIn(folder);
      if (ruby && fits(ruby.version)) return ruby;
      if (ruby) seen.add(ruby.version);
    }
    return undefined;
  };
  const ruby = firstFit(pathFolders()) ?? firstFit((await rubyFolders?.()) ?? []);
  if (ruby) return ruby;
  const found = seen.size > 0 ? `only ${[...seen].join(' and ')}` : 'none';
  const hint =
    "Put one on the PATH. In a workflow, add this step before ours:\n- uses: ruby/setup-ruby@v1\n  with:\n    ruby-version: '3.3'";
  throw new Failure(`kit needs Ruby 3.3.6 or a later 3.3, and this machine has ${found}`, { hint, cause: 'inferno' });
}
