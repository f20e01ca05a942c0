// A kit's own repository, where the tests are what changes.
import { once } from 'node:events';
import { expect, it, onTestFinished } from 'vitest';
import { parse } from 'yaml';
import { freePort, sendJson, serve } from '../support/http.js';
import { Project } from '../support/project.js';
import { oneRun, SCRIPT } from '../support/scripts.js';
import { forTest } from '../support/servers.js';
import { rubyEnv } from './ruby.js';
import { FILES, useKit } from './small-kit.js';

const { cache, outcomeOf } = useKit();

const suiteThat = (body) => `class Own < Inferno::TestSuite
  id :own
  input :url
  fhir_client { url :url }
  group(title: 'Group') do
    test(title: 'Reads') do
      run do
        ${body}
      end
    end
  end
end
`;
const WANTS_200 = 'fhir_read(:patient, 1); assert_response_status(200)';
const RAISES = 'FHIR::Patient.new.gendr';
const LINE_OF_BODY = 8;

it('a negative script is green, each edit is run as it now stands, and a test that starts to pass is red', async () => {
  const server = await forTest(serve((_, response) => sendJson(response, 404, { resourceType: 'OperationOutcome' })));
  const { PATH, BUNDLE_PATH } = rubyEnv();
  const env = { PATH, BUNDLE_PATH, XDG_CACHE_HOME: cache, INFERNO_BASE_URL: `http://localhost:${await freePort()}` };
  const project = new Project(
    { ...FILES, 'lib/suites.rb': suiteThat(WANTS_200), [SCRIPT]: oneRun('own', '1', { url: server.url }) },
    env,
  );
  const kit = ['--kit', '.', '--kit-services', 'none'];
  const serving = project.start('serve', ...kit);
  onTestFinished(() => (serving.child.kill(), serving.ended));
  await once(serving.child.stdout, 'data');
  const runWith = (body) => project.write({ 'lib/suites.rb': suiteThat(body) }).run(...kit);

  await project.cli('init', ...kit);
  const { steps } = parse(project.read('.github/workflows/inferno-regression.yml')).jobs.inferno;
  expect(steps.at(-1).with).toMatchObject({ scripts: '${{ inputs.filter }}', kit: '.', 'fail-on': 'difference' });
  expect(project.files(/\.yaml$/)).toEqual([SCRIPT]);

  await project.record(...kit);
  expect(await project.run(...kit)).toMatchObject({ code: 0, messages: '' });

  const passing = await runWith('fhir_read(:patient, 1)');
  expect(passing).toMatchObject({
    code: 3,
    stdout: expect.stringContaining('Now passing: 1 test that did not pass before'),
  });
  expect(project.read('inferno-report/summary.md')).not.toMatch(/🟢|gain/);

  const { script, messages } = await runWith(RAISES);
  expect(script.problems).toMatchObject([{ file: 'lib/suites.rb', line: LINE_OF_BODY }]);
  expect(messages).not.toMatch(/allow|fhir_models/);
  expect(await runWith(WANTS_200)).toMatchObject({ code: 0, text: expect.stringContaining('that serve keeps up') });

  const writesAsItLoads = `File.write(File.join(__dir__, 'generated.json'), '{}')\n${suiteThat(WANTS_200)}`;
  const { code, text } = await project.write({ 'lib/suites.rb': writesAsItLoads }).run(...kit);
  expect({ code, loads: text.match(/so serve loads it again/g).length }).toEqual({ code: 0, loads: 1 });

  project.write({ Gemfile: `${FILES.Gemfile}gem 'rake'\n` });
  expect(await project.run(...kit)).toMatchObject({
    code: 3,
    text: expect.stringContaining('Stop serve, and start it again'),
  });
});

it("a test that raises gets an annotation on the kit's line, and the comment names it", async () => {
  const files = { 'lib/suites.rb': suiteThat(RAISES), [SCRIPT]: oneRun('own', '1', { url: 'http://127.0.0.1:9' }) };
  const { errors, summary } = await outcomeOf(files);
  expect(errors).toMatchObject([{ file: 'lib/suites.rb', line: `${LINE_OF_BODY}` }]);
  expect(summary.split('<details>')[0]).toContain(`lib/suites.rb:${LINE_OF_BODY}  1.01 (Reads) ended in an error`);
});

it.each([
  [
    'answers 500 to everything',
    {
      'config.ru':
        "require 'inferno'\nInferno::Application.finalize!\nrun ->(_) { raise ArgumentError, 'unknown keyword: quirks_mode' }\n",
    },
    /is broken: it answers 500.*quirks_mode[^]*gem 'json', '< 3'/,
  ],
  [
    'pins another Ruby',
    { Gemfile: `${FILES.Gemfile}ruby '3.3.1'\n` },
    /needs Ruby 3\.3\.1, and this is Ruby 3[^]*ruby-version: '3\.3\.1'/,
  ],
])('a kit that %s fails without waiting for ready-timeout, and says why', async (_, files, reason) => {
  const { code, summary } = await outcomeOf(files, { 'ready-timeout': 3000 });
  expect({ code, summary }).toEqual({ code: 1, summary: expect.stringMatching(reason) });
  expect(summary).not.toContain('give kit');
});

it('the Gemfile line that is advised in place of a pinned Ruby works', { tags: 'weekly' }, async () => {
  expect((await outcomeOf({ Gemfile: `${FILES.Gemfile}ruby '~> 3.3.6'\n` })).code).toBe(0);
});
