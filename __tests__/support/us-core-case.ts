// A test's own view of US Core's server: a gateway that it may change, and a project whose script runs some groups.
import { beforeAll, onTestFinished } from 'vitest';
import { startGateway } from '../inferno/gateway.js';
import { serveUsCore } from '../inferno/us-core.js';
import { Project } from './project.js';
import { inTurn, SCRIPT } from './scripts.js';
import { forTest, realInferno } from './servers.js';

export const REGRESSION = ['--fail-on', 'regression'];

/** Keeps one Inferno up for the file. */
export function useUsCore() {
  const usCore = {
    project: (files) => new Project(files, { INFERNO_BASE_URL: usCore.url }),

    /** `more` is laid over the script, and `inputs` over those of its first run. */
    async open(groups, { inputs, ...more } = {}) {
      const gateway = await forTest(startGateway(usCore.fhir.url));
      const given = { url: gateway.url, patient_ids: 'example', ...inputs };
      const project = usCore.project({ [SCRIPT]: { ...inTurn('us_core_v610', groups, given), ...more } });
      /** Runs under `fail-on: regression`, with these layers. */
      const run = async (layers, ...flags) => {
        await gateway.reset(layers);
        const result = await project.run(...REGRESSION, ...flags);
        const [aboveFold] = project.read('inferno-report/summary.md').split('<details>');
        return { ...result, aboveFold, causes: result.script.problems.flatMap(({ cause }) => cause ?? []) };
      };
      return { gateway, project, run, record: (layers, ...flags) => run(layers, '--update-expected', ...flags) };
    },

    /** For this test, the validator gives what `find` does for a resource of this type, or of any. */
    findIn(type, find) {
      onTestFinished(() => void (usCore.validator.issuesIn = () => []));
      usCore.validator.issuesIn = (resource) =>
        (type ?? resource.resourceType) === resource.resourceType ? find(resource) : [];
    },
  };
  beforeAll(async () => {
    Object.assign(usCore, await serveUsCore(realInferno().rubyEnv));
    return usCore.stop;
  });
  return usCore;
}
