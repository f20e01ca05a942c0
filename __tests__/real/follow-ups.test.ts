// The requests that we send to the server ourselves: what they prove, and the limits that they keep.
import { describe, expect, it } from 'vitest';
import { answering, editing, ignoring, outcome, page } from '../inferno/gateway.js';
import { useUsCore } from '../support/us-core-case.js';
import { withProvenance } from '../sweep/defects.js';
import { paging, SEARCH_DEFECTS } from '../sweep/search-defects.js';

const usCore = useUsCore();
const redLines = ({ aboveFold }) => aboveFold.match(/^- 🔴.*/gm) ?? [];
const proofsIn = ({ script }) => script.sessions[0].toFix.flatMap(({ proof }) => proof?.rule ?? []);
/** Only our requests have this header. */
const isFollowUp = ({ headers }) => headers['cache-control'] === 'no-cache';

it('proves each search defect as one red line, and nothing on the sound server', { timeout: 600_000 }, async () => {
  const { run, record } = await usCore.open(['2.2', '2.7', '2.15']);
  expect(proofsIn(await record([withProvenance]))).toEqual([]);
  const defects = [
    'reference-form',
    'token-system',
    'and',
    'comparator',
    'post',
    'revinclude',
    'other-patient',
    'paging',
  ]
    .map((rule) => [rule, Object.values(SEARCH_DEFECTS[rule])[0]])
    .concat([['ignored-parameter', ignoring('name')]]);

  for (const [rule, layer] of defects) {
    const result = await run([layer, withProvenance]);
    const lines = redLines(result);
    expect.soft([proofsIn(result), lines.length], result.aboveFold).toEqual([[rule], 1]);
    expect.soft(lines[0].replace(/\\|\*\*/g, '').length, lines[0]).toBeLessThanOrEqual(310);
    expect.soft(result.script.sessions[0].toFix.find(({ proof }) => proof)?.proof.requests).toHaveLength(2);
  }
});

it('claims no proof for a fault that came and went', async () => {
  const { run } = await usCore.open(['2.2']);
  const onlyForKit = (asked, next) => (isFollowUp(asked) ? next(asked) : ignoring('name')(asked, next));
  const result = await run([onlyForKit]);
  expect([result.script.sessions[0].counts.fail > 0, proofsIn(result)]).toEqual([true, []]);
});

describe('refusals', () => {
  const ofTypes =
    (...types) =>
    ({ type }) =>
      types.includes(type);

  it.each([page(404, 'Not Found'), outcome(501)])(
    'that always meet the last types are one cause, and a baseline',
    async (reply) => {
      const { run, record } = await usCore.open(['2.3', '2.14', '2.15']);
      const layers = [answering(ofTypes('Goal', 'Immunization'), reply)];
      const { script } = await record(layers);
      expect(script.sessions[0].toFix[0]).toMatchObject({
        id: 'absent-type',
        title: expect.stringContaining('Goal, Immunization'),
      });
      expect((await run(layers)).code).toBe(0);
    },
  );

  it('that have ended are an outage, even with an OperationOutcome', async () => {
    const { run } = await usCore.open(['2.3', '2.14', '2.15']);
    const { causes } = await run([answering((asked) => asked.type === 'Goal' && !isFollowUp(asked), outcome(500))]);
    expect(causes).toEqual(['server']);
  });

  it('are not judged where we may not ask, unless the baseline has them', async () => {
    const { run, record } = await usCore.open(['2.14', '2.3']);
    const layers = [answering(ofTypes('Goal'), page(404, 'Not Found'))];
    expect((await run(layers, '--no-follow-up-requests')).causes).toEqual(['server']);
    await record(layers);
    expect((await run(layers, '--no-follow-up-requests')).code).toBe(0);
  });
});

it('a value that makes the kit raise is shown, and is a known failure, but not under fail-on difference', async () => {
  const { project, run, record } = await usCore.open(['2.3']);
  const layers = [
    editing('Provenance', (resource) => (resource.agent = [{ who: { reference: 'doctor-1' } }])),
    withProvenance,
  ];
  const [{ counts, toFix }] = (await record(layers)).script.sessions;
  expect([counts.error > 0, toFix[0].title]).toEqual([
    true,
    expect.stringContaining('`"reference":"doctor-1"` in the reply to'),
  ]);
  expect([(await run(layers)).code, (await project.run()).outcomes]).toEqual([0, ['error']]);
});

describe('follow-up requests', () => {
  async function sentUnder(groups, layers, ...flags) {
    const { run, gateway } = await usCore.open(groups, { inputs: { smart_auth_info: { access_token: 'the-token' } } });
    const sent = [];
    const recording = (asked, next) => (isFollowUp(asked) && sent.push(asked), next(asked));
    return { ...(await run([recording, ...layers(gateway)], ...flags)), sent };
  }

  it("are at most 100 reads and searches, with the kit's token and patient, and are counted", async () => {
    const { sent, script, stdout, aboveFold } = await sentUnder(['2.19', '2.26', '2.27'], () => [paging(() => true)]);
    expect([sent.length > 10, sent.length <= 100, script.sessions[0].followUpRequests]).toEqual([
      true,
      true,
      sent.length,
    ]);
    expect([stdout, aboveFold]).toEqual(Array(2).fill(expect.stringContaining(`${sent.length} follow-up requests`)));
    for (const { method, path, query, headers, type } of sent) {
      expect([method === 'GET' || path.endsWith('/_search'), headers.authorization]).toEqual([
        true,
        'Bearer the-token',
      ]);
      if (type === 'Observation') expect(query.get('patient')).toMatch(/example$/);
    }
  });

  it('end at a 429, follow no redirect, and can be switched off', async () => {
    const limited = await sentUnder(['2.26'], () => [answering(isFollowUp, outcome(429))]);
    const redirect = ({ url }) => ({ status: 302, headers: { location: `${url}/Elsewhere` } });
    const redirected = await sentUnder(['2.26'], (gateway) => [answering(isFollowUp, redirect(gateway))]);
    const off = await sentUnder(['2.26'], () => [], '--no-follow-up-requests');
    expect([limited.sent.length, redirected.sent.filter(({ type }) => type === 'Elsewhere'), off.sent]).toEqual([
      1,
      [],
      [],
    ]);
  });
});
