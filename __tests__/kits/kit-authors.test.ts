// The guide for kit authors, followed on a kit from `inferno new`. It installs that kit's gems from the registry.
import { appendFileSync } from 'node:fs';
import { expect, it } from 'vitest';
import { parse } from 'yaml';
import { runAction } from '../github/runner.js';
import { startFhirServer } from '../inferno/fhir-server.js';
import { installRuby } from '../inferno/ruby.js';
import { startValidator } from '../inferno/validator.js';
import { paste } from '../support/advice.js';
import { freePort } from '../support/http.js';
import { pageOf, yamlIn } from '../support/manual.js';
import { launch, Project } from '../support/project.js';
import { forTest, newGitHub } from '../support/servers.js';

const GUIDE = pageOf('docs/kit-authors.md');
const [INIT, ACCEPT] = [...GUIDE.matchAll(/^```sh\n(.*)\n```/gm)].map(([, command]) => command);
const WORKFLOW = '.github/workflows/inferno-regression.yml';
const [SCRIPT, TESTS] = ['execution_scripts/my_kit_script.yaml', 'lib/my_kit/example_suite/patient_group.rb'];

it('goes from inferno new to a red check, a triage from the artifact, and a green check', async () => {
  const { BUNDLE_GEMFILE, ...ruby } = installRuby();
  const [fhir, validator, github] = [
    await forTest(startFhirServer()),
    await forTest(startValidator()),
    await newGitHub(),
  ];
  const env = { ...ruby, FHIR_RESOURCE_VALIDATOR_URL: validator.url, FHIRPATH_URL: validator.url };
  const project = new Project({}, env);
  await launch('bundle', ['exec', 'inferno', 'new', 'my_kit', '--skip-bundle'], {
    cwd: project.dir,
    env: { ...env, BUNDLE_GEMFILE },
  }).ended;
  project.dir = project.path('my-kit');
  const replace = (name, from, to) => project.write({ [name]: project.read(name).replace(from, to) });
  // The template's script tests a public server, and its Gemfile names the public registry.
  replace('Gemfile', /^source .*/m, 'source Gem.sources.to_a.first');
  replace(SCRIPT, /url: .*/, `url: ${fhir.url}`);
  replace(SCRIPT, 'patient_id: 85', 'patient_id: example');
  expect((await paste(project, 'bundle install')).code).toBe(0);

  const broken = await paste(project, INIT);
  const [, line, update] =
    /Add (gem .*) to the kit's Gemfile, and run: (.*)/.exec(broken.text) ?? expect.fail(broken.text);
  expect(GUIDE).toContain(`Add \`${line}\` to the Gemfile, and run \`${update}\``);
  appendFileSync(project.path('Gemfile'), `\n${line}\n`);
  expect(await paste(project, `${update} && ${INIT}`)).toMatchObject({ code: 0 });
  expect(`# ${WORKFLOW}\n${project.read(WORKFLOW)}`).toBe(yamlIn(GUIDE)[0]);

  const { scripts, ...inputs } = parse(project.read(WORKFLOW)).jobs.inferno.steps.at(-1).with;
  let runId = 100;
  const check = async () =>
    runAction(
      github,
      project.dir,
      { ...inputs, 'inferno-base-url': `http://localhost:${await freePort()}` },
      { env, runId: runId++ },
    );
  const triage = async ({ outputs }) => {
    const files = Object.entries(github.download(outputs['artifact-id']));
    project.write(Object.fromEntries(files.map(([name, text]) => [`inferno-report/${name}`, text])));
    expect(
      project.files(/^inferno-report\/(report.html|logs\/worker.log|results.*\.csv)$/).length,
    ).toBeGreaterThanOrEqual(3);
    expect(await paste(project, ACCEPT)).toMatchObject({ code: 0 });
  };

  replace(TESTS, 'assert_valid_resource', "assert resource.gender == 'other', 'The gender is wrong.'");
  const red = await check();
  expect(red).toMatchObject({ code: 1, summary: expect.stringContaining('The gender is wrong.') });
  await triage(red);
  expect((await check()).code).toBe(0);

  replace(TESTS, "assert resource.gender == 'other',", 'assert true,');
  expect(await check()).toMatchObject({ code: 1, summary: expect.stringContaining('Now passing') });
});
