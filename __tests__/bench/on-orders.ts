// How much quicker than the whole script a work order's first command is, on the first-day test's partial server.
import { referenceData, startFacade, usCore7Guide } from '../inferno/facade.js';
import { installRuby } from '../inferno/ruby.js';
import { serveUsCore } from '../inferno/us-core.js';
import { paste } from '../support/advice.js';
import { freePort } from '../support/http.js';
import { recipe } from '../support/manual.js';
import { Project } from '../support/project.js';
import { SCRIPT } from '../support/scripts.js';
import { clocked, faster, medians } from './measure.js';

export async function orders() {
  const ruby = installRuby();
  const [guide, inferno, port] = [usCore7Guide(ruby), await serveUsCore(ruby), await freePort()];
  const files = { [SCRIPT]: recipe('Data that covers US Core'), ...referenceData(guide) };
  const project = new Project(files, { INFERNO_BASE_URL: inferno.url });

  /** The server starts anew, as it does after a fix, and the script's setup fills it. */
  const contender = (command) => async () => {
    const facade = await startFacade(guide, 1, port);
    const run = async () => {
      const { code, text } = await paste(project, command);
      if (code !== 0) throw new Error(`${command} exited ${code}:\n${text}`);
    };
    return clocked(run)().finally(facade.close);
  };
  const whole = `inferno-regression run --fail-on regression --inputs 'url: http://127.0.0.1:${port}/fhir'`;
  const firstCommandOf = (id) => /^inferno-regression .*/m.exec(project.read(`inferno-report/fixes/${id}.md`))[0];

  const measure = async () => {
    await contender(`${whole} --update-expected`)();
    const ids = project.json('inferno-report/report.json').scripts[0].sessions[0].toFix.map(({ id }) => id);
    const ofCauses = ids.slice(0, 5).map((id) => [id, contender(firstCommandOf(id))]);
    return medians({ all: contender(whole), ...Object.fromEntries(ofCauses) });
  };
  const { all, ...causes } = await measure().finally(inferno.stop);
  return Object.entries(causes).map(([id, { rounds }]) =>
    faster(`The first command of \`${id}\`, against the whole script`, rounds.ms, all.rounds.ms, 10),
  );
}
