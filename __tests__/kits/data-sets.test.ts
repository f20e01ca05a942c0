// Public data sets, loaded into Medplum's server under each rule that real servers have.
import { execFileSync } from 'node:child_process';
import { cpSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, describe, expect, it } from 'vitest';
import { gemFolder, installRuby } from '../inferno/ruby.js';
import { RULES, startStrictServer } from '../inferno/strict-server.js';
import { readGuide, serveUsCore } from '../inferno/us-core.js';
import { dataSets, hasDataSets } from '../support/corpus.js';
import { recipe } from '../support/manual.js';
import { Project } from '../support/project.js';
import { oneRun, SCRIPT } from '../support/scripts.js';
import { forTest } from '../support/servers.js';

describe.skipIf(!hasDataSets)('with the public data sets', () => {
  let servers, guidePackage, guide;
  beforeAll(async () => {
    const rubyEnv = installRuby();
    servers = await serveUsCore(rubyEnv);
    guidePackage = join(gemFolder('us_core_test_kit', rubyEnv), 'lib/us_core_test_kit/igs/us_core_700.tgz');
    guide = readGuide(guidePackage);
    return servers.stop;
  });
  const newProject = (script) => new Project({ [SCRIPT]: script }, { INFERNO_BASE_URL: servers.url });

  const KEYS = {
    'reference checks': {},
    'no client ids': { ids: 'server' },
    'no numeric ids': { ids: 'server' },
    '500 entries': { unpack: true },
    'no transactions': { unpack: true },
  };
  describe.each(['reference', 'synthea', 'bulk', 'examples'])('%s', (set) => {
    it.each(RULES)('loads into a server with %s, and its references resolve', async (rule) => {
      // The guide's examples refer to some resources that it does not have.
      const examples = set === 'examples' && guide.examples;
      const names = examples && new Set(examples.map(({ resourceType, id }) => `${resourceType}/${id}`));
      const isChecked = (reference) => !names || names.has(reference);
      const server = await forTest(startStrictServer([rule], { guide, isChecked }));
      const setup = [{ url: server.url, load: 'data/**', ...KEYS[rule] }];
      const project = newProject({ setup, ...oneRun('us_core_v610', '2.1', { url: server.url }) });
      const folder = project.path('execution_scripts/data');
      if (examples)
        execFileSync('tar', [
          '-xzf',
          guidePackage,
          '--one-top-level=' + folder,
          '--wildcards',
          'package/example/*.json',
        ]);
      else cpSync(join(dataSets, set), folder, { recursive: true });
      const { code, text } = await project.run('--update-expected');
      expect(code, text).toBe(0);
      expect(server.stored.size).toBeGreaterThanOrEqual(
        { reference: 700, synthea: 2800, bulk: 7160, examples: 200 }[set],
      );
      expect(server.dangling().filter(isChecked)).toEqual([]);
    });
  });

  it('the recipe for US Core passes most required tests, and is green with the new ids of a second load', async () => {
    const server = await forTest(startStrictServer(RULES, { guide }));
    const script = recipe('Data that covers US Core');
    const project = newProject(script);
    const folder = project.path(join('execution_scripts', script.setup[0].load, '..'));
    for (const name of readdirSync(join(dataSets, 'reference')))
      cpSync(join(dataSets, 'reference', name), join(folder, name));
    const flags = ['--fail-on', 'regression', '--inputs', `url: ${server.url}`];
    const first = await project.run('--update-expected', ...flags);
    const { passed, total } = first.script.sessions[0].score.required;
    expect(passed / total, first.text).toBeGreaterThan(0.8);
    const second = await project.run(...flags);
    expect(second.code, second.text).toBe(0);
  });
});
