// Runs one change at a time, through gateways of its own.
import { stringify } from 'yaml';
import { HANG_UP, startGateway } from '../inferno/gateway.js';
import { launch, Project } from '../support/project.js';
import { EXPECTED, SCRIPT } from '../support/scripts.js';
import { issuesUnder } from './scenes.js';

/** `cli` is the program under test. */
export async function startLane({ cli, infernoUrl, fhirUrl, directoryUrl }) {
  const gateways = await Promise.all([fhirUrl, fhirUrl, directoryUrl].filter(Boolean).map(startGateway));
  const [usual, moved, directory] = gateways;
  const bases = new Map();
  let [current, validations] = [{}, 0];

  async function run(change, expected) {
    const { scene, layers = [], inputs, isMoved, stopsAt, flags = [] } = change;
    const gateway = scene.server === 'directory' ? directory : isMoved ? moved : usual;
    const stopping = (asked, next) => (asked.number === stopsAt ? (gateway.close(), HANG_UP) : next(asked));
    let requests = 0;
    // Our own follow-up requests have this header.
    const counting = (asked, next) => ((requests += Number(!asked.headers['cache-control'])), next(asked));
    await gateway.reset([counting, stopping, ...layers, ...scene.layers(gateway.url)]);
    [current, validations] = [change, 0];

    const project = new Project({ [SCRIPT]: scene.script, ...(expected && { [EXPECTED]: expected }) });
    const call = (...args) => launch(process.execPath, [cli, ...args], { cwd: project.dir }).ended;
    const given = stringify({ url: gateway.url, ...inputs });
    const { code, text } = await call('run', '-I', infernoUrl, '--fail-on', 'regression', '--inputs', given, ...flags);
    const [script] = project.json('inferno-report/report.json').scripts;
    if (!script?.sessions[0]) throw new Error(text);
    const all = await (await fetch(`${infernoUrl}/api/test_sessions/${script.sessions[0].id}/results`)).json();
    return {
      ...{ code, script, requests, validations },
      summary: project.read('inferno-report/summary.md'),
      results: all.filter(({ test_id: test }) => test),
      /** The expected file, once the results were offered for acceptance. */
      async accepted() {
        await call('accept', 'inferno-report');
        return project.files(/^execution_scripts.*_expected/).map(project.read)[0];
      },
    };
  }

  async function record(scene) {
    const base = await run({ scene });
    if (base.script.outcome !== 'no-baseline') throw new Error(`${scene.name} gave no baseline:\n${base.summary}`);
    return { ...base, expected: await base.accepted() };
  }

  return {
    run,
    /** The run of a scene with no change. */
    baseOf: (scene) => bases.get(scene.name) ?? bases.set(scene.name, record(scene)).get(scene.name),
    owns: ({ meta }) => gateways.some(({ url }) => url === meta?.source),
    issuesIn: (resource) => (validations++, issuesUnder(current, resource)),
    close: () => Promise.all(gateways.map(({ close }) => close())),
  };
}
