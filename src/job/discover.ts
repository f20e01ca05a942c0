import { relative, resolve } from 'node:path';
import picomatch from 'picomatch';
import { isYaml } from '../script/script.js';
import { globWith, matchFiles } from '../support/globs.js';
import { error, warning, type Problem } from '../support/problem.js';
import { byText } from '../support/text.js';
import type { Workspace } from '../support/workspace.js';
import { DEFAULT_SCRIPTS, type Settings } from './settings.js';
import { narrowToShard, withTimings, type Plan } from './shard.js';

/** All by name, whichever pattern matched them. The Ruby CLI's glob takes no hidden files, and no folders. */
export async function findFiles(
  patterns: string[],
  { workingDirectory, keepsRubyVerdicts }: Pick<Settings, 'workingDirectory' | 'keepsRubyVerdicts'>,
  onEmpty?: (pattern: string) => void,
): Promise<string[]> {
  const glob = globWith({ dot: !keepsRubyVerdicts, expandDirectories: !keepsRubyVerdicts });
  return (await matchFiles(patterns, workingDirectory, glob, onEmpty)).sort(byText);
}

/** The same for an absolute path that need not exist. */
export function isMatchedBy(patterns: string[], folder: string, path: string): boolean {
  const deciding = patterns.findLast((written) => {
    const pattern = relative(folder, resolve(folder, written.replace(/^!\s*/, '')));
    return picomatch.isMatch(relative(folder, path), pattern ? [pattern, `${pattern}/**`] : '**', { dot: true });
  });
  return deciding !== undefined && !deciding.startsWith('!');
}

/** Warns of each `.yml` file that the default pattern would take if it ended in `.yaml`. */
export async function passedOver(settings: Settings, paths: string[], workspace: Workspace): Promise<Problem[]> {
  const { patterns } = settings;
  if (!patterns.includes(DEFAULT_SCRIPTS)) return [];
  const short = patterns.map((pattern) => (pattern === DEFAULT_SCRIPTS ? pattern.replace('.yaml', '.yml') : pattern));
  const hint = 'Rename it to end in .yaml, or add execution_scripts/**/*.yml to scripts.';
  return (await findFiles(short, settings))
    .filter((path) => path.endsWith('.yml') && !paths.includes(path))
    .map((path) =>
      warning(`this .yml file is passed over by ${DEFAULT_SCRIPTS}`, { file: workspace.name(path), hint }),
    );
}

async function findScripts(settings: Settings, workspace: Workspace): Promise<Plan> {
  const { patterns, ifNoScripts } = settings;
  const problems: Problem[] = [];
  const empty: string[] = [];
  const paths = (await findFiles(patterns, settings, (pattern) => empty.push(pattern))).filter(isYaml);

  if (paths.length === 0 && ifNoScripts !== 'ignore') {
    const hint = 'Check that the repository is checked out, and check scripts and working-directory.';
    problems.push((ifNoScripts === 'error' ? error : warning)(`no scripts match ${patterns.join(', ')}`, { hint }));
  } else if (paths.length > 0) problems.push(...empty.map((pattern) => warning(`no scripts match ${pattern}`)));

  return { paths, problems: [...problems, ...(await passedOver(settings, paths, workspace))] };
}

export async function discover(settings: Settings, workspace: Workspace): Promise<Plan> {
  const { shard, shardTimings } = settings;
  const found = await findScripts(settings, workspace);
  const plan = shardTimings ? withTimings(found, shardTimings, workspace) : found;
  return shard ? narrowToShard(plan, shard, workspace) : plan;
}
