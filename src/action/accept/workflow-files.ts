// Whether a run that has left no report yet is going to.
import { posix } from 'node:path';
import type { Event, WorkflowRun } from '../event.js';
import type { Octokit } from '../github.js';
import { readFile } from './branch.js';

const MOST_DEPTH = 4;

/** Whether its workflow checks with this action: itself, or through a workflow or action of the same repository. */
export function runsOurCheck(github: Octokit, { owner, repo }: Event, run: WorkflowRun): Promise<boolean> {
  const own = process.env.GITHUB_ACTION_REPOSITORY?.toLowerCase();
  const isOurs = (used: string): boolean => /inferno/i.test(used) || used.toLowerCase().split('@')[0] === own;

  const checksIn = async (path: string, depth: number): Promise<boolean> => {
    const text = (await readFile(github, { owner, repo }, run.head_sha, path))?.toString() ?? '';
    const used = [...text.matchAll(/^[^#\n]*\buses["']?: *["']?([^\s"',}]+)/gm)].map(([, name = '']) => name);
    const accepts = text.match(/^[^#\n]*\bmode["']?: *["']?accept/gm)?.length ?? 0;
    if (used.filter(isOurs).length > accepts) return true;

    const files = used
      .filter((name) => name.startsWith('./') && depth < MOST_DEPTH)
      .map((name) => name.slice('./'.length).replace(/\/$/, ''))
      .flatMap((name) =>
        /\.ya?ml$/.test(name) ? name : ['yml', 'yaml'].map((end) => posix.join(name, `action.${end}`)),
      );
    return (await Promise.all(files.map((file) => checksIn(file, depth + 1)))).includes(true);
  };
  return run.path ? checksIn(run.path.replace(/@.*/, ''), 0) : Promise.resolve(false);
}
