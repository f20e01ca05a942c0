import { cpSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { launch, Project, root, temporaryFolder } from '../support/project.js';
import { useInferno } from '../support/servers.js';

const inferno = useInferno();

async function succeed(cwd, command, ...args) {
  const { code, stdout, text } = await launch(command, args, { cwd }).ended;
  expect(code, text).toBe(0);
  return stdout.trim();
}

const SOURCES = {
  async 'npm pack'(folder) {
    return join(folder, await succeed(root, 'npm', 'pack', '--silent', '--pack-destination', folder));
  },
  async 'a git URL'(folder) {
    for (const name of ['package.json', 'package-lock.json', '.gitignore', 'dist', 'schemas'])
      cpSync(join(root, name), join(folder, name), { recursive: true });
    await succeed(folder, 'git', 'init', '--quiet');
    await succeed(folder, 'git', 'add', '.');
    await succeed(
      folder,
      'git',
      '-c',
      'user.name=test',
      '-c',
      'user.email=test@example.invalid',
      'commit',
      '--quiet',
      '-m',
      'A release',
    );
    return `git+file://${folder}`;
  },
};

it.each(Object.keys(SOURCES))(
  'installed from %s, the CLI runs the samples and needs no other package',
  async (name) => {
    const project = new Project({ 'package.json': {} }).withSamples();
    await succeed(
      project.dir,
      'npm',
      'install',
      '--offline',
      '--allow-git=root',
      await SOURCES[name](temporaryFolder()),
    );
    expect(project.files(/^node_modules\/(?!inferno-regression\/|\.)/)).toEqual([]);
    expect(
      await succeed(
        project.dir,
        project.path('node_modules/.bin/inferno-regression'),
        'execute_script',
        '-I',
        inferno.url,
      ),
    ).toContain('9 scripts passed');
  },
);
