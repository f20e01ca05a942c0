import { randomUUID } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import { startFhirServer } from '../inferno/fhir-server.js';
import { readBody, serve } from '../support/http.js';
import { catalog, idOf, Session, timestamp } from './session.js';
import { fullRequests, requestSummary, Worker } from './worker.js';

const presetText = (name) => readFileSync(new URL(`../inferno/kit/config/presets/${name}`, import.meta.url), 'utf8');
const NOT_FOUND = [404, 'Not Found'];

/** Inferno's API and the sample kit's routes. Each handler gives a status and a body. */
class Simulator {
  sessions = new Map();
  runs = new Map();

  constructor(fhirUrl) {
    const texts = [presetText('local_server.json.erb').replace(/<%=.*%>/, fhirUrl), presetText('ward.json')];
    this.presets = texts.map((text) => JSON.parse(text));
  }

  routes = {
    'GET api/version': () => [200, { version: '1.6.0' }],
    'GET api/test_suites': () => [200, catalog.list],
    'GET api/test_suites/*': (_, id) => (catalog.trees[id] ? [200, catalog.trees[id]] : NOT_FOUND),
    'POST api/test_sessions': ({ body }) => this.createSession(body),
    'GET api/test_sessions/*': (_, id) => (this.sessions.has(id) ? [200, this.sessions.get(id)] : NOT_FOUND),
    'GET api/test_sessions/*/last_test_run': (_, id) => [200, this.showRun(this.sessions.get(id)?.runs.at(-1)) ?? ''],
    'GET api/test_sessions/*/session_data': (_, id) => [
      200,
      [...(this.sessions.get(id)?.data ?? [])].map(([name, value]) => ({ name, value })),
    ],
    'GET api/test_sessions/*/results': ({ query }, id) => {
      const session = this.sessions.get(id);
      return [200, this.showResults((query.get('all') === 'true' ? session?.results : session?.latest()) ?? [])];
    },
    'GET api/test_sessions/*/results/*/io/*/*': (_, id, resultId, side, name) => {
      const result = this.sessions
        .get(id)
        ?.latest()
        .find((latest) => latest.id === resultId);
      const value = result?.[side].find((entry) => entry.name === name)?.value;
      return value ? [200, value] : [404, { error: 'not found' }];
    },
    'POST api/test_runs': ({ body }) => this.startRun(body),
    'GET api/test_runs/*': ({ query }, id) => {
      const run = this.runs.get(id);
      if (!run) return NOT_FOUND;
      const newer = this.resultsOf(run).filter((result) => result.updated_at >= (query.get('after') ?? ''));
      return [200, { ...this.showRun(run), ...(query.get('include_results') && { results: this.showResults(newer) }) }];
    },
    'GET api/test_runs/*/results': (_, id) => [200, this.showResults(this.resultsOf(this.runs.get(id)))],
    'DELETE api/test_runs/*': (_, id) => this.cancel(this.runs.get(id)),
    'GET api/requests/*': (_, id) => (fullRequests.has(id) ? [200, fullRequests.get(id)] : NOT_FOUND),
    'GET test_sessions/*': () => [200, '<html><title>Inferno</title></html>'],
    'GET custom/*/*': (request, _, route) => this.receive(request, route),
  };

  resultsOf = (run) => run.session.results.filter((result) => result.test_run_id === run.id);
  waitOf = (run) => this.resultsOf(run).find(({ result, test_id }) => test_id && result === 'wait');
  work = (run) => void new Worker(run.session, run, this.url).start();

  showRun(run) {
    if (!run) return undefined;
    const { session, waitKey, ...shown } = run;
    return shown;
  }

  showResults(results) {
    return results.map((result) => {
      const shrink = (side) =>
        result[side].map((entry) => {
          if (!(entry.value?.length > 10_000)) return entry;
          const url = `${this.url}/api/test_sessions/${result.test_session_id}/results/${result.id}/io/${side}/${entry.name}`;
          return { ...entry, is_large: true, value: `Too large: see ${url}` };
        });
      return { ...result, inputs: shrink('inputs'), outputs: shrink('outputs') };
    });
  }

  createSession({ test_suite_id: suite, preset_id: preset, suite_options: options }) {
    if (!catalog.trees[suite]) return [422, { errors: `test_suite_id '${suite}' is not valid` }];
    const session = new Session(suite, options ?? []);
    if (preset) session.applyPreset(this.presets.find(({ id }) => id === preset));
    this.sessions.set(session.id, session);
    return [200, session];
  }

  startRun({ test_session_id: sessionId, inputs = [], ...ref }) {
    const session = this.sessions.get(sessionId);
    if (session.runs.some(({ status }) => status !== 'done'))
      return [409, { error: 'Cannot run new test while another test run is in progress' }];
    const node = session.nodes.get(idOf(ref));
    const given = new Map(inputs.map(({ name, value }) => [name, value]));
    const missing = node.inputs.filter(
      ({ name, optional, enable_when: when }) =>
        !optional && !given.has(name) && (!when || given.get(when.input_name) === when.value),
    );
    if (missing.length > 0)
      return [422, { errors: `Missing the following required inputs: ${missing.map(({ name }) => name).join(', ')}` }];
    if (node.user_runnable === false) return [422, { errors: 'The chosen runnable must be run as part of a group' }];

    const run = {
      id: randomUUID(),
      inputs: null,
      results: null,
      status: 'queued',
      test_count: node.test_count ?? 1,
      ...ref,
      test_session_id: sessionId,
      session,
    };
    session.runs.push(run);
    this.runs.set(run.id, run);
    // As on Inferno, an input that cannot be stored leaves the run queued for ever.
    for (const input of node.inputs) if (given.has(input.name)) session.save(input, given.get(input.name));
    this.work(run);
    return [200, this.showRun(run)];
  }

  cancel(run) {
    if (!run || run.status === 'done' || run.status === 'cancelling') return [204, ''];
    const wait = run.status === 'waiting' && this.waitOf(run);
    run.status = 'cancelling';
    if (wait) {
      Object.assign(wait, { result: 'cancel', result_message: 'Test cancelled by user', updated_at: timestamp() });
      this.work(run);
    }
    return [204, ''];
  }

  receive({ url, query }, route) {
    const run = [...this.runs.values()].findLast(
      ({ status, waitKey }) => status === 'waiting' && waitKey === query.get('key'),
    );
    const wait = run && this.waitOf(run);
    if (!wait) return [500, 'No run waits for this request.'];
    const resumes = route !== 'patient';
    if (resumes)
      Object.assign(wait, {
        result: 'pass',
        result_message: query.get('message') ?? undefined,
        updated_at: timestamp(),
      });
    const request = {
      ...requestSummary('incoming', route === 'resume' ? 'get' : 'GET', url, route === 'resume' ? null : 200),
      result_id: wait.id,
    };
    const resume = () => this.work(Object.assign(run, { status: 'queued', wait_timeout: undefined }));
    if (route === 'resume') {
      run.session.lastResume = request;
      resume();
      return [302, `${this.url}/test_sessions/${run.session.id}`];
    }
    // A suite endpoint acts only after it has replied.
    void sleep(10).then(() => wait.requests.push(request) && resumes && resume());
    return [200, resumes ? 'pong' : { resourceType: 'Patient', id: 'example' }];
  }

  /** Gives the status and the text for a request. */
  respond(method, url, text) {
    try {
      const { pathname, href, searchParams } = new URL(url, this.url);
      const prefix = new URL(`${this.url}/`).pathname;
      const path = pathname.startsWith(prefix) ? pathname.slice(prefix.length) : '';
      const [status, body] = this.answer(method, path, {
        url: href,
        query: searchParams,
        body: text && JSON.parse(text),
      });
      return { status, text: typeof body === 'string' ? body : JSON.stringify(body) };
    } catch (error) {
      return { status: 500, text: JSON.stringify({ errors: error.message }) };
    }
  }

  answer(method, path, request) {
    for (const [route, handler] of Object.entries(this.routes)) {
      const match = new RegExp(`^${route.replaceAll('*', '([^/]+)')}$`).exec(`${method} ${path}`);
      if (match) return handler(request, ...match.slice(1).map(decodeURIComponent));
    }
    return NOT_FOUND;
  }
}

/** An Inferno with the sample kit that needs only Node. The contract suite holds it to the real one. */
export async function startSimulator({ basePath = '', port = 0 } = {}) {
  const fhir = await startFhirServer();
  const simulator = new Simulator(fhir.url);
  const prefix = basePath && `/${basePath}`;
  const server = await serve(async (request, response) => {
    const { status, text } = simulator.respond(
      request.method,
      request.url,
      `${await readBody(request).catch(() => '')}`,
    );
    response.writeHead(status, status === 302 ? { location: text } : {}).end(text);
  }, port);
  simulator.url = server.url + prefix;
  return {
    url: simulator.url,
    fhirUrl: fhir.url,
    respond: simulator.respond.bind(simulator),
    stop: () => Promise.all([server.close(), fhir.close()]),
  };
}
