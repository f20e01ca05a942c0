import { expect, it } from 'vitest';
import { answering, editing, outcome, referringElsewhere } from '../inferno/gateway.js';
import { paste } from '../support/advice.js';
import { useUsCore } from '../support/us-core-case.js';

const usCore = useUsCore();

it("a known failure has its request and reply in a green run, redacted, and a test's requirements are listed", async () => {
  const { project, run, record } = await usCore.open(['2.15']);
  const layers = [answering(({ query }) => query.has('date'), outcome(400, 'No dates for Bearer PLANTED.token'))];
  await record(layers);
  const page = () => project.read('inferno-report/report.html');

  const { code, script } = await run(layers);
  expect([code, page().includes('No dates for Bearer'), page().includes('PLANTED')]).toEqual([0, true, false]);
  expect(script.sessions[0].results.find(({ shortId }) => shortId === '2.15.01')).toMatchObject({
    result: 'pass',
    requirements: expect.arrayContaining([expect.stringMatching(/^hl7\.fhir\.us\.core_6\.1\.0@/)]),
  });
  await run(layers, '--no-report-bodies');
  expect([page().includes('No dates'), page()]).toEqual([false, expect.stringContaining('refused-date')]);
});

const redLines = (aboveFold) => aboveFold.match(/^- 🔴.*/gm);
const exampleOf = ({ script }, words) => {
  const [{ toFix, failingTests }] = script.sessions;
  const { example } = toFix.find(({ title }) => title.includes(words));
  return failingTests
    .find(({ shortId }) => shortId === example.test)
    .exchanges.find(({ id }) => id === example.requestId);
};

it('an invalid Patient is one red line with all its tests, and its evidence is the request that returned it', async () => {
  const { run, record } = await usCore.open(['2.2', '2.3', '2.14', '2.15']);
  await record();
  usCore.findIn('Patient', () => [{ level: 'ERROR', location: 'Patient.gender', message: "Unknown code 'x'" }]);
  const result = await run();
  expect(redLines(result.aboveFold)).toEqual([
    "- 🔴 **4 tests in 4 groups**: 4 regressions. `Patient.gender` is invalid: Unknown code 'x'.",
  ]);
  expect(exampleOf(result, 'Patient.gender')).toMatchObject({
    url: expect.stringContaining('/Patient?_id=example'),
    reply: { body: expect.stringContaining('"gender"') },
  });
  expect(exampleOf(result, 'must-support').reply.body).toContain('"resourceType": "Patient"');
});

it('one bad code in two groups is one line, which shows the code', async () => {
  const { run, record } = await usCore.open(['2.6', '2.7']);
  await record();
  const message = `None of the codings provided are in the value set 'US Core Condition Codes' (http://hl7.org/fhir/us/core/ValueSet/us-core-condition-code|6.1.0), and a coding from this value set is required) (codes = http://snomed.info/sct#0000)`;
  usCore.findIn('Condition', () => [{ level: 'ERROR', location: 'Condition.code', message }]);
  expect(redLines((await run()).aboveFold)).toEqual([
    expect.stringMatching(/in 2 groups.*Condition.code.*sct#&#8203;0000/),
  ]);
});

it('the evidence of a wrong search result is the request that got it, not the last one', async () => {
  const { run } = await usCore.open(['2.15']);
  const misdated = (asked, next) =>
    /^\d/.test(asked.query.get('date') ?? '')
      ? editing('Immunization', (resource) => (resource.occurrenceDateTime = '1999-01-01'))(asked, next)
      : next(asked);
  const { url, reply } = exampleOf(await run([misdated]), 'did not match');
  expect({ date: new URL(url).searchParams.get('date'), body: reply.body }).toEqual({
    date: expect.stringMatching(/^\d/),
    body: expect.stringContaining('1999-01-01'),
  });
});

it('references under another base are a cause that names both bases', async () => {
  const { gateway, run } = await usCore.open(['2.3', '2.15'], {
    inputs: { smart_auth_info: { access_token: 'a-token' } },
  });
  const { script } = await run(referringElsewhere(gateway));
  const other = gateway.url.replace('127.0.0.1', 'localhost');
  expect(script.sessions[0].toFix).toContainEqual(
    expect.objectContaining({
      required: 2,
      title: expect.stringContaining(`${other}, but the tests were given ${gateway.url}`),
    }),
  );
});

it("a cause's command says how its tests stand and keeps the whole report, and its advice makes them pass", async () => {
  const { project, run, record } = await usCore.open(['2.3', '2.26']);
  const { script } = await record();
  const [cause] = script.sessions[0].toFix;
  expect(cause).toMatchObject({
    kind: 'data',
    title: expect.stringMatching(/^Add an Observation .* add them to patient_ids$/),
  });

  const page = project.read('inferno-report/report.html');
  const [, command] = /To check cause 1.*\s+```sh\n(.*)/.exec(project.read('inferno-report/summary.md'));
  const count = cause.tests.length;
  for (let times = 0; times < 2; times++)
    expect((await paste(project, command)).stdout).toContain(`Chosen tests: 0 of ${count} pass; they still skip`);
  expect(project.read('inferno-report/whole-run/report.html')).toBe(page);

  const { stdout } = await paste(project, `${command} --inputs 'patient_ids: example, infant-example'`);
  expect(stdout).toMatch(/Chosen tests: [1-9]\d* of/);
  await run();
  expect(project.files(/whole-run/)).toEqual([]);
});
