// What the product relies on in Inferno's API. It runs on the simulator and on the real server.
import { describe, expect, it } from 'vitest';
import { fetchCatalog } from '../simulator/catalog.js';
import { catalog } from '../simulator/session.js';
import { until } from '../support/http.js';
import { useInferno } from '../support/servers.js';

const inferno = useInferno();
const group = (id) => ({ test_group_id: id });

describe("Inferno's API", () => {
  it('serves the recorded suites, with their options applied', async () => {
    expect(await fetchCatalog(inferno.url)).toEqual(catalog);
    expect(await inferno.api.get('version')).toEqual({ version: '1.6.0' });
  });

  it('answers 200 with no body for the last run of a new or unknown session', async () => {
    const { api } = inferno;
    for (const id of [await api.session('sample_results'), 'unknown']) {
      expect(await api.call('GET', `test_sessions/${id}/last_test_run`)).toMatchObject({ status: 200, text: '' });
    }
    expect(await api.call('GET', 'test_sessions/unknown')).toMatchObject({ status: 404, text: 'Not Found' });
    expect(await api.results('unknown')).toEqual([]);
  });

  it('applies no defaults, and refuses a test that only runs with its group', async () => {
    const { api } = inferno;
    const id = await api.session('sample_server');
    expect(await api.start(id, group('sample_server-patient-read'), { url: inferno.fhirUrl })).toMatchObject({
      status: 422,
      json: { errors: 'Missing the following required inputs: patient_id' },
    });
    expect(await api.start(id, { test_id: 'sample_server-patient-read-unknown_patient' }, { url: 'x' })).toMatchObject({
      status: 422,
      json: { errors: 'The chosen runnable must be run as part of a group' },
    });
  });

  it('stores names in lower case, and erases a value on a blank', async () => {
    const { api } = inferno;
    const id = await api.session('sample_inputs');
    for (const release of ['R4', ' ']) {
      await api.start(id, { test_id: 'sample_inputs-types-fixed' }, { release, mixedCase: 'x' });
      await api.reach(id, 'done');
    }
    expect(await api.get(`test_sessions/${id}/session_data`)).toEqual(
      expect.arrayContaining([
        { name: 'release', value: null },
        { name: 'mixedcase', value: 'x' },
      ]),
    );
    expect(await api.results(id)).toMatchObject([{ result: 'skip' }]);
    expect(await api.get(`test_sessions/${id}/results?all=true`)).toHaveLength(2);
  });

  it('refuses a second run, and ends a cancelled one as done', async () => {
    const { api } = inferno;
    const id = await api.session('sample_waits');
    const run = (await api.start(id, group('sample_waits-twice'))).json;
    await api.wait(id);
    expect(await api.start(id, group('sample_waits-twice'))).toMatchObject({
      status: 409,
      json: { error: expect.any(String) },
    });
    expect((await api.call('DELETE', `test_runs/${run.id}`)).status).toBe(204);
    await api.reach(id, 'done');
    expect((await api.results(id)).map(({ result }) => result)).toEqual(['cancel', 'cancel', 'cancel', 'cancel']);
    expect((await api.call('DELETE', `test_runs/${run.id}`)).status).toBe(204);
  });

  it("changes a waiting test's result in place, and gives only newer results on request", async () => {
    const { api } = inferno;
    const id = await api.session('sample_waits');
    const run = (await api.start(id, group('sample_waits-twice'))).json;
    const first = await api.wait(id);
    await api.confirm(id);
    const second = await api.wait(id);
    const since = async ({ created_at: time }) =>
      (await api.get(`test_runs/${run.id}?include_results=true&after=${encodeURIComponent(time)}`)).results;
    const changed = (await since(first)).find((result) => result.id === first.id);
    expect(changed).toMatchObject({ result: 'pass', created_at: first.created_at, requests: [] });
    expect(changed.updated_at).not.toBe(changed.created_at);
    expect((await since(second)).map(({ result }) => result)).toEqual(['wait', 'wait']);
    await api.confirm(id);
  });

  it('resumes the newest of the runs that share an identifier', async () => {
    const { api } = inferno;
    const ids = [await api.session('sample_waits'), await api.session('sample_waits')];
    for (const id of ids) {
      await api.start(id, group('sample_waits-endpoint'));
      await api.wait(id);
    }
    const ping = () => fetch(`${inferno.url}/custom/sample_waits/ping?key=fixed`);
    await ping();
    await api.reach(ids[1], 'done');
    expect((await api.lastRun(ids[0])).status).toBe('waiting');
    await ping();
    await api.reach(ids[0], 'done');
  });

  it('lets a slow group overwrite its final result when a wait is resumed too early', async () => {
    const { api } = inferno;
    const id = await api.session('sample_waits');
    await api.start(id, group('sample_waits-slow_parent-inner'));
    await api.confirm(id);
    await api.reach(id, 'done');
    const parent = async () =>
      (await api.results(id)).find((result) => result.test_group_id === 'sample_waits-slow_parent');
    expect(await until(async () => (await parent())?.result === 'skip', 5000)).toBe(true);
  });

  it('replaces a large output with a notice, and serves the value', async () => {
    const { api } = inferno;
    const id = await api.session('sample_waits');
    await api.start(id, group('sample_waits-offer'));
    const wait = await api.wait(id);
    expect(wait.outputs.find(({ name }) => name === 'long_text')).toMatchObject({
      is_large: true,
      value: expect.stringContaining('/io/outputs/long_text'),
    });
    expect((await api.call('GET', `test_sessions/${id}/results/${wait.id}/io/outputs/long_text`)).text).toHaveLength(
      12_000,
    );
    await api.confirm(id);
  });
});
