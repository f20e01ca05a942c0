import { chmodSync, existsSync, readFileSync } from 'node:fs';
import { delimiter, dirname, join, resolve } from 'node:path';
import { hashOf } from '../../support/hash.js';
import { Options } from '../../support/options.js';
import { Failure } from '../../support/problem.js';
import { pathFolders } from '../../support/programs.js';
import { userCache } from '../../support/user-cache.js';
import { writeAtomically } from '../../support/workspace.js';
import type { Processes } from './processes.js';
import { setUpRuby, type Ruby } from './ruby.js';
import type { KitSettings } from './settings.js';

export interface Bundle {
  readonly ruby: Ruby;
  readonly gemfile: string;
  /** The folders that are worth keeping, and what tells their contents from another kit's. */
  readonly kept: string[];
  readonly key: string;
  readonly codeCache: string;
  /** In which `bundle exec` finds Ruby and the gems. */
  readonly env: Record<string, string>;
}

const rubyString = (text: string): string => `'${text.replace(/['\\]/g, '\\$&')}'`;
const textOrNone = (path: string): string => (existsSync(path) ? readFileSync(path, 'utf8') : '');

function gemfileText({ folder, gems }: KitSettings): string {
  const own = folder
    ? [`eval_gemfile ${rubyString(join(folder, 'Gemfile'))}`]
    : [
        'Gem.sources.each { |url| source url }',
        ...gems.map(({ name, version }) => `gem '${name}'${version ? `, '${version}'` : ''}`),
      ];
  return [...own, "gem 'bootsnap', require: false unless dependencies.any? { _1.name == 'bootsnap' }", ''].join('\n');
}

/** The folder's lock file, as it reads from another place. */
const movedLock = (folder: string): string =>
  textOrNone(join(folder, 'Gemfile.lock')).replace(
    /^(PATH\r?\n {2}remote: )(.*)/gm,
    (_, lead: string, path: string) => lead + resolve(folder, path),
  );

/** The project's own Bundler settings, for its mirrors and credentials, less those that would write into it. */
function copyBundlerConfig(project: string, target: string): void {
  const settings = textOrNone(join(project, '.bundle/config'));
  writeAtomically(
    join(target, 'config'),
    settings.replace(/^BUNDLE_(PATH|DEPLOYMENT|FROZEN|GEMFILE|CLEAN)\w*:.*\n?/gm, ''),
  );
}

/** A Ruby may have no `bundle` beside it, and the one on the PATH may be another Ruby's. Each has Bundler as a gem. */
function writeBundleCommand(folder: string): void {
  writeAtomically(
    join(folder, 'bundle'),
    "#!/usr/bin/env ruby\nload Gem.activate_bin_path('bundler', 'bundle', '>= 0.a')\n",
  );
  chmodSync(join(folder, 'bundle'), 0o755);
}

/** What the user asked for, whatever the machine. */
export const wantedGems = (kit: KitSettings): string[] => [
  gemfileText(kit),
  ...(kit.folder ? [textOrNone(join(kit.folder, 'Gemfile')), movedLock(kit.folder)] : []),
];

/** A Gemfile of our own, also for a folder, so that Bundler writes nothing into the workspace. */
export function planBundle(
  kit: KitSettings,
  ruby: Ruby,
  project: string,
  scratch: string,
  authorities?: string[],
): Bundle {
  const stored = (...names: string[]): string => (kit.cache ? userCache(...names) : join(scratch, ...names));
  const machine = [process.platform, process.arch, process.env.ImageOS, ruby.version];
  const key = hashOf(JSON.stringify([machine, wantedGems(kit)]));
  const [folder, config] = [stored('kits', key), join(scratch, 'bundler')];
  const ownPath = Options.environment.word('BUNDLE_PATH');
  const gems = ownPath ? resolve(project, ownPath) : stored('gems');
  copyBundlerConfig(kit.folder ?? project, config);
  const [gemfile, bin] = [join(folder, 'Gemfile'), join(scratch, 'bin')];
  writeBundleCommand(bin);
  const roots = join(scratch, 'roots.pem');
  if (authorities) writeAtomically(roots, `${authorities.join('\n')}\n`);
  const env = {
    PATH: [bin, ruby.folder, ...pathFolders()].join(delimiter),
    BUNDLE_GEMFILE: gemfile,
    BUNDLE_PATH: gems,
    BUNDLE_APP_CONFIG: config,
    BUNDLE_FROZEN: 'false',
    BUNDLE_DEPLOYMENT: 'false',
    ...(authorities && { SSL_CERT_FILE: roots }),
    // Without a UTF-8 locale, Ruby cannot read the kits' own files.
    ...(!ruby.readsUtf8 && { LC_ALL: 'C.UTF-8' }),
  };
  return { ruby, gemfile, kept: [folder, gems], key, codeCache: join(folder, 'compiled'), env };
}

export const lockOf = ({ gemfile }: Bundle): string => textOrNone(`${gemfile}.lock`);

function otherRuby(pinned: string, { version }: Ruby): Failure {
  const hint = [
    `Put that Ruby first on the PATH, or let the Gemfile take any that Inferno does, with: ruby '~> 3.3.6'`,
    setUpRuby(/\d+\.\d+\.\d+/.exec(pinned)?.[0]),
  ];
  return new Failure(`the kit's Gemfile needs Ruby ${pinned}, and this is Ruby ${version}`, {
    hint: hint.join('\n'),
    cause: 'inferno',
  });
}

export async function installGems(kit: KitSettings, bundle: Bundle, processes: Processes): Promise<void> {
  const { gemfile, env } = bundle;
  if (!existsSync(gemfile)) {
    const lock = kit.folder && movedLock(kit.folder);
    if (lock) writeAtomically(`${gemfile}.lock`, lock);
    writeAtomically(gemfile, gemfileText(kit));
  }
  const bundler = (...words: string[]) =>
    processes.run('gems', { words: ['bundle', ...words], cwd: dirname(gemfile), env });
  const isPinned = kit.gems.every(({ version }) => version);
  if (isPinned && !(await bundler('check'))) return;

  const command = isPinned || !lockOf(bundle) ? ['install'] : ['update', '--all'];
  const failure = await processes.showing('Installing the gems', 'gems', bundler(...command, '--jobs=4'));
  if (!failure) return;
  const log = processes.logs.get('gems')?.last(60) ?? '';
  const [, pinned] = /Your Ruby version is \S+, but your Gemfile specified (.+)/.exec(log) ?? [];
  if (pinned) throw otherRuby(pinned.trim(), bundle.ruby);
  const [, unknown] = [...log.matchAll(/Could not find gem '([^']+)' in rubygems/g)][0] ?? [];
  if (!unknown)
    throw processes.blame(
      'gems',
      `the gems could not be installed: bundle ${failure}`,
      bundle.ruby.canBuild ? undefined : `This Ruby lacks its headers: install ruby-dev. ${setUpRuby()}`,
    );
  throw processes.blame('gems', `unknown gem: no source has ${unknown}`, 'Check its name and version in kit.');
}
