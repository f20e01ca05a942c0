// The README's workflow on a machine like GitHub's: a user who is not root, Docker for Redis, and no `bundle`.
import { execFileSync } from 'node:child_process';
import { chmodSync, existsSync, rmSync, statSync } from 'node:fs';
import { delimiter, dirname, join } from 'node:path';
import { expect, it } from 'vitest';
import { parse } from 'yaml';
import { runAction } from '../github/runner.js';
import { startUsCoreServers } from '../inferno/us-core.js';
import { asRoot, useDocker, VALIDATOR_USER } from '../support/docker.js';
import { freePort } from '../support/http.js';
import { pageOf, yamlIn } from '../support/manual.js';
import { plainUser } from '../support/plain-user.js';
import { Project } from '../support/project.js';
import { EXPECTED, oneRun, SCRIPT } from '../support/scripts.js';
import { forTest, newGitHub } from '../support/servers.js';
import { rubyEnv } from './ruby.js';

it(
  "runs the README's workflow, on the tool cache's Ruby since the PATH's cannot build gems",
  { tags: 'weekly' },
  async () => {
    const [workflow] = yamlIn(pageOf('README.md'));
    const inputs = parse(workflow).jobs.inferno.steps.at(-1).with;
    const [user, servers] = [plainUser(), await forTest(startUsCoreServers(rubyEnv()))];

    const [rubyBin, ...others] = rubyEnv().PATH.split(delimiter);
    const tool = `tools/Ruby/3.3.99/${process.arch}`;
    const machine = new Project({ [`${tool}.complete`]: '', 'bin/ruby': '#!/bin/sh\nprintf "3.3.8 false"' });
    chmodSync(machine.path('bin/ruby'), 0o755);
    execFileSync('cp', ['-R', dirname(rubyBin), machine.path(tool)]);
    execFileSync('cp', ['-R', `${rubyEnv().BUNDLE_PATH}/`, machine.path('gems')]);
    rmSync(machine.path(`${tool}/bin/bundle`));
    const docker = useDocker(others.join(delimiter), ['ruby', 'bundle']);
    user.own(machine.dir, ...docker.folders);

    const project = new Project({ [SCRIPT]: oneRun('us_core_v610', '2.2', servers.inputs) });
    const env = {
      ...docker.env,
      PATH: machine.path('bin') + delimiter + docker.env.PATH,
      DOCKER_NODE: user.node,
      BUNDLE_PATH: machine.path('gems'),
      HOME: user.home,
      XDG_CACHE_HOME: '',
      RUNNER_TOOL_CACHE: machine.path('tools'),
      INFERNO_BASE_URL: `http://localhost:${await freePort()}`,
    };
    await forTest(docker.startDaemon());
    const packages = join(user.home, '.cache/inferno-regression/fhir');
    const validators = () => `${execFileSync('find', [packages, '-user', `${VALIDATOR_USER}`])}`;
    const github = await newGitHub();
    const first = await runAction(github, project.dir, inputs, { env, user });
    expect(first.report?.scripts[0].outcome, first.log).toBe('no-baseline');
    expect(statSync(project.path(EXPECTED)).uid).not.toBe(0);

    expect([existsSync(join(packages, 'packages/guide#1.0.0/package.json')), validators()]).toEqual([true, '']);

    // As a job that was killed leaves them. They are ours again before a cache is restored over them.
    asRoot('chown', '-R', `${VALIDATOR_USER}`, join(packages, 'packages/guide#1.0.0'));
    const earlier = docker.calls().length;
    const second = await runAction(github, project.dir, inputs, { env, user, runId: 101 });
    const runs = docker
      .calls()
      .slice(earlier)
      .filter((call) => /^run .*validator/.test(call));
    expect([runs.map((call) => call.includes('chown')), validators()]).toEqual([[true, false, true], '']);
    expect([second.code, second.report.inferno.validator, docker.containers()], second.log).toEqual([0, '1.0.84', []]);
  },
);
