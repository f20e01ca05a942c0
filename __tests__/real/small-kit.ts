// A kit of a few lines, and the action run on it.
import { readdirSync, rmSync } from 'node:fs';
import { afterEach } from 'vitest';
import { startAction } from '../github/runner.js';
import { freePort, until } from '../support/http.js';
import { processesOf } from '../support/processes.js';
import { Project, temporaryFolder } from '../support/project.js';
import { oneRun, SCRIPT } from '../support/scripts.js';
import { newGitHub } from '../support/servers.js';
import { rubyEnv } from './ruby.js';

const validating = (name) => `
class ${name} < Inferno::TestSuite
  id :${name.toLowerCase()}
  fhir_resource_validator { igs 'guide#1.0.0' }
  group(title: 'Group') { test(title: 'Validates') { run { assert_valid_resource(resource: FHIR::Patient.new) } } }
end
`;
const SUITES = `
class Plain < Inferno::TestSuite
  id :plain
  group(title: 'Group') do
    test(title: 'Greets') { input :seconds, default: '0'; run { sleep seconds.to_f; pass "#{ENV['GREETING']} #{File.read('config/name.txt')}" } }
  end
end

${['Used', 'Unused'].map(validating).join('')}`;
export const FILES = {
  Gemfile: "source Gem.sources.to_a.first\ngem 'inferno_core', '1.6.0'\n",
  'lib/suites.rb': SUITES,
  'config/name.txt': 'world',
  '.env': 'GREETING=Hello\n',
  '.gitignore': '*_expected.json\n',
};

export function useKit() {
  /** One folder and one cache for all, so that only the first start compiles the gems. */
  const project = new Project();
  const [cache, temp] = [temporaryFolder(), temporaryFolder()];

  async function act(files, inputs, env, github, run) {
    for (const name of readdirSync(project.dir)) if (name !== '.git') rmSync(project.path(name), { recursive: true });
    const all = Object.entries({ ...FILES, [SCRIPT]: oneRun('plain', '1'), ...files });
    project.write(Object.fromEntries(all.filter(([, content]) => content !== undefined)));
    const { PATH, BUNDLE_PATH } = rubyEnv();
    const usual = {
      kit: '.',
      'kit-services': 'none',
      'inferno-base-url': `http://localhost:${await freePort()}`,
      'update-expected': true,
    };
    const options = { ...run, env: { PATH, BUNDLE_PATH, XDG_CACHE_HOME: cache, RUNNER_TEMP: temp, ...env } };
    return startAction(github ?? (await newGitHub()), project.dir, { ...usual, ...inputs }, options);
  }
  const outcomeOf = async (...args) => (await act(...args)).finished;

  afterEach(() => until(() => processesOf(temp).length === 0));

  return { project, cache, temp, act, outcomeOf };
}
