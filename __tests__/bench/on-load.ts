// What `load` costs. It gives rows of [measure, figure, target, whether it holds].
import { startMedplum } from '../inferno/medplum.js';
import { usCoreGuide } from '../inferno/us-core.js';
import { Project } from '../support/project.js';
import { echo, SCRIPT } from '../support/scripts.js';
import { atMost, medians, ours, timed } from './measure.js';

const BARE_LOOP = `
  const { readdirSync, readFileSync } = require('node:fs');
  (async () => {
    for (const name of readdirSync('execution_scripts/data').sort()) {
      const body = readFileSync('execution_scripts/data/' + name);
      await (await fetch(process.argv[1], { method: 'POST', body })).text();
    }
  })();`;

export async function load(inferno) {
  const guide = usCoreGuide(inferno.env);
  const fhir = await startMedplum({ ...guide, examples: [] });
  const entry = guide.examples.map((resource) => ({
    resource,
    request: { method: 'PUT', url: `${resource.resourceType}/${resource.id}` },
  }));
  const text = JSON.stringify({ resourceType: 'Bundle', type: 'batch', entry }, null, 2);
  const projectOf = (count) => {
    const files = Array.from({ length: count }, (_, index) => [`execution_scripts/data/${index}.json`, text]);
    const setup = count > 0 ? [{ url: fhir.url, load: 'data/*' }] : undefined;
    return new Project(
      { [SCRIPT]: { setup, ...echo() }, ...Object.fromEntries(files) },
      { INFERNO_BASE_URL: inferno.url },
    );
  };
  const [none, few, many] = [0, 20, 200].map(projectOf);
  const running = (project) => () => ours(project, ['run', '--update-expected']);

  const figures = await medians({
    none: running(none),
    few: running(few),
    many: running(many),
    bare: () => timed(process.execPath, ['-e', BARE_LOOP, fhir.url], { cwd: many.dir }),
  }).finally(fhir.close);
  return [
    atMost(
      `\`load\` of 200 batches of ${(text.length / 1e6).toFixed(1)} MB, its check included, over a bare loop`,
      figures.many.rounds.ms.map((ms) => ms - figures.none.ms),
      figures.bare.rounds.ms,
      1.2,
    ),
    atMost('The same: memory, over that for 20', figures.many.rounds.megabytes, figures.few.rounds.megabytes, 1.5),
  ];
}
