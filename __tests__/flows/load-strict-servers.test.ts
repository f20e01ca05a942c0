// Small data sets in the shapes that people have, loaded into servers with the rules that real ones have.
import { gzipSync } from 'node:zlib';
import { describe, expect, it } from 'vitest';
import { RULES, startStrictServer } from '../inferno/strict-server.js';
import { echo, SCRIPT, WITH_COMMANDS } from '../support/scripts.js';
import { forTest, useInferno } from '../support/servers.js';

const inferno = useInferno();
const to = (reference) => ({ reference });
const uuid = (n) => `00000000-0000-4000-8000-${`${n}`.padStart(12, '0')}`;
const ndjson = (resources) => resources.map((resource) => JSON.stringify(resource)).join('\n');
const bundle = (type, entry) => ({ resourceType: 'Bundle', type, entry });
const created = (n, resource, more) => ({
  fullUrl: `urn:uuid:${uuid(n)}`,
  resource: { id: uuid(n), ...resource },
  request: { method: 'POST', url: resource.resourceType, ...more },
});
const observations = (count, subject) =>
  Array.from({ length: count }, (_, index) => ({
    resourceType: 'Observation',
    id: `o${index}`,
    status: 'final',
    code: { text: 'Pulse' },
    subject: to(subject),
    performer: [to('Practitioner?identifier=urn:npi|7')],
  }));
const DOCTOR = { resourceType: 'Practitioner', id: 'doctor', identifier: [{ system: 'urn:npi', value: '7' }] };
const PATIENT = { resourceType: 'Patient', id: '85' };

const SETS = {
  'an export': {
    'Observation.ndjson.gz': gzipSync(ndjson(observations(120, 'Patient/85'))),
    'Patient.ndjson': ndjson([{ ...PATIENT, link: [{ other: to('RelatedPerson/r'), type: 'seealso' }] }]),
    'Practitioner.ndjson': ndjson([DOCTOR]),
    'RelatedPerson.json': { resourceType: 'RelatedPerson', id: 'r', patient: to('Patient/85') },
    'log.ndjson': '{"eventId":"kickoff"}',
  },
  transactions: {
    'a.json.gz': gzipSync(
      JSON.stringify(
        bundle('transaction', [
          ...observations(501, `urn:uuid:${uuid(0)}`).map((resource, index) => created(index + 2, resource)),
          { ...created(0, PATIENT), request: { method: 'PUT', url: 'Patient/85' } },
        ]),
      ),
    ),
    'doctors.json': bundle('batch', [created(1, DOCTOR, { ifNoneExist: 'identifier=urn:npi|7' })]),
  },
};

function loader(server, files) {
  const placed = Object.entries(files).map(([name, content]) => [`execution_scripts/data/${name}`, content]);
  const project = inferno.project(Object.fromEntries(placed));
  const run = (keys, ...flags) => {
    const setup = [{ url: server.url, load: 'data/*', ...keys }];
    return project.write({ [SCRIPT]: { setup, ...echo(keys.save && { text: '{saved.patients}' }) } }).run(...flags);
  };
  return { project, run, load: (keys = {}) => run(keys, '--update-expected') };
}

describe.each(RULES)('a server with %s', (rule) => {
  it.each(Object.keys(SETS))('takes %s, with the keys that its errors name', async (set) => {
    let server;
    // A load that stops leaves its first writes behind, so each try has a new server.
    const load = async (keys) => loader((server = await forTest(startStrictServer([rule]))), SETS[set]).load(keys);
    let [keys, result] = [{}, await load()];
    for (let tries = 0; tries < 2 && result.code !== 0; tries++) {
      const advised = [...result.messages.matchAll(/add "(\w+): (\w+)"/g)].find(([, key]) => !(key in keys));
      expect(advised, result.messages).toBeDefined();
      keys = { ...keys, [advised[1]]: advised[2] === 'true' || advised[2] };
      result = await load(keys);
    }
    expect(result.code, result.text).toBe(0);
    expect(server.all('Observation')).toHaveLength(set === 'transactions' ? 501 : 120);
    expect(server.all('Patient')).toHaveLength(1);
    expect(server.dangling()).toEqual([]);
    expect(JSON.stringify([...server.stored.values()])).not.toContain('Not loaded yet');
  });
});

it.each([true, false])('loads a cycle with ids from the server (offers batches: %s)', async (offersBatch) => {
  const server = await forTest(startStrictServer(RULES, { offersBatch }));
  const { messages, code } = await loader(server, SETS['an export']).load({ ids: 'server' });
  expect({ code, messages }).toEqual({
    code: 0,
    messages: expect.stringContaining('holds no resource, so it is skipped'),
  });
  expect(server.all('Patient')[0].link[0].other).toEqual(to(`RelatedPerson/${server.all('RelatedPerson')[0].id}`));
  expect(server.dangling()).toEqual([]);
  expect(server.calls.length < 10).toBe(offersBatch);
});

it('names a resource that a stopped load left without the reference that closes its cycle', async () => {
  const server = await forTest(startStrictServer(['reference checks']));
  const { 'Patient.ndjson': patient, 'RelatedPerson.json': related } = SETS['an export'];
  const files = { 'a.ndjson': patient, 'b.json': related, 'c.ndjson': ndjson(observations(1, 'Patient/nobody')) };
  const { messages, code } = await loader(server, files).load();
  expect(code).not.toBe(0);
  expect(messages).toContain('1 resource, such as RelatedPerson/r, without a reference that closes a cycle');
  expect(server.all('RelatedPerson')[0].patient).toEqual({ display: 'Not loaded yet' });
});

it.each([{ ids: 'server' }, {}])('a second load with %j saves the new patient, and is green', async (keys) => {
  const server = await forTest(startStrictServer([]));
  const entries = [
    created(0, { resourceType: 'Patient' }),
    created(1, DOCTOR, { ifNoneExist: 'identifier=urn:npi|7' }),
  ];
  const { project, load, run } = loader(server, { 'a.json': bundle('transaction', entries) });
  const saving = { ...keys, save: { patients: { loaded: 'Patient' } } };
  await load(saving);
  expect(
    project
      .files(/^execution_scripts.*expected/)
      .map(project.read)
      .join(),
  ).toContain('<saved.patients>');
  expect((await run(saving)).code).toBe(0);
  expect(server.all('Patient')).toHaveLength(2);
  expect(server.all('Practitioner')).toHaveLength(1);
});

it('keeps apart two resources that Bundles create under one id, and follows attachments', async () => {
  const server = await forTest(startStrictServer(['reference checks']));
  const about = (n, family) =>
    bundle('transaction', [
      created(n, { resourceType: 'Patient', id: '1', name: [{ family }] }),
      created(n + 1, { resourceType: 'Binary', id: '1', contentType: 'text/plain' }),
      created(n + 2, {
        resourceType: 'DocumentReference',
        description: family,
        subject: to('Patient/1'),
        content: [{ attachment: { url: `urn:uuid:${uuid(n + 1)}` } }],
      }),
    ]);
  await loader(server, { 'a.json': about(0, 'A'), 'b.json': about(10, 'B') }).load({ unpack: true });
  const notes = server.all('DocumentReference');
  expect(notes.map(({ subject }) => server.stored.get(subject.reference).name[0].family)).toEqual(['A', 'B']);
  const binaries = server.all('Binary').map(({ id }) => `Binary/${id}`);
  expect(notes.map(({ content }) => content[0].attachment.url)).toEqual(binaries);
});

it('keeps apart two exports that each have a Patient/1, or says that it cannot', async () => {
  const server = await forTest(startStrictServer(['reference checks']));
  const files = Object.fromEntries(
    ['east', 'west'].flatMap((site) => [
      [`${site}-Patient.ndjson`, ndjson([{ resourceType: 'Patient', id: '1', name: [{ family: site }] }])],
      [`${site}-Goal.ndjson`, ndjson([{ resourceType: 'Goal', id: '1', subject: to('Patient/1') }])],
    ]),
  );
  const { load } = loader(server, files);
  expect([(await load()).messages, server.stored.size]).toEqual([expect.stringContaining('add "ids: server"'), 0]);
  await load({ ids: 'server' });
  expect(server.all('Goal').map(({ subject }) => server.stored.get(subject.reference).name[0].family)).toEqual([
    'east',
    'west',
  ]);
});

it("follows the ids of an earlier entry, an attachment's full URL, and a reference in a condition", async () => {
  const server = await forTest(startStrictServer(['reference checks']));
  const notes = bundle('collection', [
    {
      fullUrl: 'http://old.test/fhir/Binary/b',
      resource: { resourceType: 'Binary', id: 'b', contentType: 'text/plain' },
    },
    created(
      2,
      {
        resourceType: 'DocumentReference',
        subject: to('Patient/85'),
        content: [{ attachment: { url: 'http://old.test/fhir/Binary/b' } }],
      },
      { ifNoneExist: `subject=urn:uuid:${uuid(0)}` },
    ),
  ]);
  const project = inferno.project({
    'execution_scripts/1.json': bundle('collection', [created(0, PATIENT)]),
    'execution_scripts/2.json': notes,
    [SCRIPT]: { setup: ['1.json', '2.json'].map((load) => ({ url: server.url, load, ids: 'server' })), ...echo() },
  });
  for (let times = 0; times < 2; times++) expect((await project.run('--update-expected')).code).toBe(0);
  const [{ content }] = server.all('DocumentReference');
  expect([server.dangling(), content[0].attachment.url]).toEqual([[], `Binary/${server.all('Binary')[0].id}`]);
  expect(server.all('DocumentReference')).toHaveLength(2);
});

it('asks the server about a search that the files do not answer, and warns if nothing matches', async () => {
  const server = await forTest(startStrictServer([]));
  const { load } = loader(server, { 'a.ndjson': ndjson([...observations(1, 'Patient/85'), PATIENT]) });
  expect((await load()).messages).toContain('The first is Practitioner?identifier=urn:npi|7');
  await loader(server, { 'a.json': DOCTOR }).load();
  expect(await load()).toMatchObject({ code: 0, messages: '' });
  expect(server.dangling()).toEqual([]);
});

it('warns of a collection, and the key that it names loads what is in it', async () => {
  const server = await forTest(startStrictServer([]));
  const { load } = loader(server, { 'a.json': bundle('collection', [{ resource: PATIENT }]) });
  expect((await load()).messages).toContain('add "unpack: true"');
  expect(await load({ unpack: true })).toMatchObject({ code: 0, messages: '' });
  expect(server.all('Patient')).toHaveLength(1);
});

it('says how to reach a file that a command wrote in the working directory', async () => {
  const server = await forTest(startStrictServer([]));
  const loading = (load) => {
    const setup = [{ command: `echo '${JSON.stringify(PATIENT)}' > made.json` }, { url: server.url, load }];
    return inferno.project({ [WITH_COMMANDS]: { setup, ...echo() } }).run('--update-expected');
  };
  const [, advised] = /write "(.*)"/.exec((await loading('*.json')).messages);
  expect((await loading(advised)).code).toBe(0);
  expect(server.all('Patient')).toHaveLength(1);
});

it('checks the file that an earlier command makes when its turn comes', async () => {
  const server = await forTest(startStrictServer([]));
  const making = (text) => {
    const setup = [{ command: `echo '${text}' > execution_scripts/made.json` }, { url: server.url, load: 'made.json' }];
    return inferno.project({ [WITH_COMMANDS]: { setup, ...echo() } }).run('--update-expected');
  };
  expect((await making('[,]')).messages).toContain('not valid JSON');
  expect((await making(JSON.stringify(PATIENT))).code).toBe(0);
  expect(server.all('Patient')).toHaveLength(1);
});
