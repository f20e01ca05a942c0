import { execFileSync, spawnSync } from 'node:child_process';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { Project, root } from '../support/project.js';

it('a release tags its version and moves the major tag, and never goes back', () => {
  const [remote, project] = [new Project(), new Project()];
  const git = (cwd, ...args) =>
    execFileSync('git', ['-c', 'user.name=test', '-c', 'user.email=test@example.invalid', ...args], {
      cwd,
      encoding: 'utf8',
    }).trim();
  git(remote.dir, 'init', '--quiet', '--bare');
  git(project.dir, 'init', '--quiet');
  git(project.dir, 'remote', 'add', 'origin', remote.dir);
  const release = (version) => {
    project.write({ 'package.json': { version } });
    git(project.dir, 'commit', '--quiet', '--allow-empty', '-m', version);
    return spawnSync(join(root, 'scripts/tag-release.sh'), { cwd: project.dir }).status;
  };

  expect(['1.9.0', '1.10.0', '1.10.0', '1.9.1', '2.0.0-beta'].map(release)).toEqual([0, 0, 1, 1, 1]);
  git(project.dir, 'checkout', '--quiet', '--force', 'HEAD~3');
  project.write({ 'package.json': { version: '1.10.0' } });
  const again = spawnSync(join(root, 'scripts/tag-release.sh'), { cwd: project.dir, encoding: 'utf8' });
  expect([again.status, again.stdout], 'a release that failed half-way is run again').toEqual([0, 'v1.10.0\n']);
  expect([git(remote.dir, 'tag'), git(remote.dir, 'log', '-1', '--format=%s', 'v1')]).toEqual([
    'v1\nv1.10.0\nv1.9.0',
    '1.10.0',
  ]);
});
