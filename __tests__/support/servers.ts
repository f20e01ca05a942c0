import { afterAll, beforeAll, inject, onTestFinished } from 'vitest';
import { startGitHub } from '../github/service.js';
import { setRegressed } from '../inferno/fhir-server.js';
import { startSimulator } from '../simulator/server.js';
import { until } from './http.js';
import { Project } from './project.js';

export function apiOf(url) {
  const call = async (method, path, body) => {
    const reply = await fetch(`${url}/api/${path}`, {
      method,
      body: JSON.stringify(body),
      headers: { 'content-type': 'application/json' },
    });
    const text = await reply.text();
    return { status: reply.status, text, json: /^[[{]/.test(text) ? JSON.parse(text) : undefined };
  };
  const get = async (path) => (await call('GET', path)).json;
  const session = async (suite, more) =>
    (await call('POST', 'test_sessions', { test_suite_id: suite, ...more })).json.id;
  const start = (id, ref, inputs = {}) =>
    call('POST', 'test_runs', {
      test_session_id: id,
      ...ref,
      inputs: Object.entries(inputs).map(([name, value]) => ({ name, value })),
    });
  const lastRun = (id) => get(`test_sessions/${id}/last_test_run`);
  const reach = (id, status) => until(async () => (await lastRun(id))?.status === status);
  const results = (id) => get(`test_sessions/${id}/results`);

  /** The waiting test's result, once the worker has written its group's. */
  const wait = (id) =>
    until(async () => {
      const run = await lastRun(id);
      const all = await results(id);
      const test = all.find(({ result, test_id }) => test_id && result === 'wait');
      const own = all.find(
        (result) => (result.test_group_id ?? result.test_suite_id) === (run.test_group_id ?? run.test_suite_id),
      );
      return run.status === 'waiting' && own?.created_at >= test?.created_at && test;
    });
  const confirm = async (id) =>
    fetch((await wait(id)).outputs.find(({ name }) => name === 'confirm_url').value, { redirect: 'manual' });
  return { call, get, session, start, lastRun, reach, results, wait, confirm };
}

/** This worker's own, in `npm run test:real`. */
export const realInferno = () => inject('realInfernos')?.[process.env.VITEST_POOL_ID - 1];

/** The Inferno of a test file: the real one in `npm run test:real`, else a simulator of the file's own. */
export function useInferno() {
  const inferno = {
    project: (files, env) => new Project(files, { INFERNO_BASE_URL: inferno.url, ...env }),
    async regress() {
      onTestFinished(() => setRegressed(inferno.fhirUrl, false));
      await setRegressed(inferno.fhirUrl, true);
    },
  };
  beforeAll(async () => {
    Object.assign(inferno, realInferno() ?? (await startSimulator()));
    inferno.api = apiOf(inferno.url);
  });
  afterAll(() => inferno.stop?.());
  return inferno;
}

/** Starts a server that ends with the test. */
export async function forTest(starting) {
  const server = await starting;
  onTestFinished(() => (server.stop ?? server.close)());
  return server;
}

export const newGitHub = () => forTest(startGitHub());
