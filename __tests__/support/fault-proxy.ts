import { readBody, sendJson, serve } from './http.js';

const GATEWAY_PAGE = '<html><body><h1>Bad Gateway</h1></body></html>';
const html = (status) => (response) => response.writeHead(status, { 'content-type': 'text/html' }).end(GATEWAY_PAGE);

function half(response, { status, text }) {
  response.writeHead(status, { 'content-length': Buffer.byteLength(text) + 1 }).write(text.slice(0, text.length / 2));
}

/** Each takes the response, and `forward`, which asks Inferno. Those that call it fail after the server has acted. */
export const FAULTS = {
  'HTTP 503': (response) => response.writeHead(503).end('Service Unavailable'),
  'HTTP 429': (response) => response.writeHead(429, { 'retry-after': '0' }).end(),
  'database is locked': (response) => sendJson(response, 500, { errors: 'SQLite3::BusyException: database is locked' }),
  'a gateway page': html(502),
  'a gateway page with 404': html(404),
  'a gateway page with 200': html(200),
  'a dropped connection': (response) => response.destroy(),
  'a lost reply': async (response, forward) => (await forward(), response.destroy()),
  'a 504 after acting': async (response, forward) => (await forward(), html(504)(response)),
  'a cut reply': async (response, forward) => (half(response, await forward()), response.socket?.end()),
  'cut JSON': async (response, forward) => response.writeHead(200).end(`${(await forward()).text.slice(0, -2) || '{'}`),
  'a stalled reply': async (response, forward) => half(response, await forward()),
  'no reply': () => {},
};

/** Shows every run with `status`, whatever Inferno says. */
export const stuckIn = (status) => async (response, forward) => {
  const reply = await forward();
  response.writeHead(reply.status).end(reply.text.replace(/"status":"[a-z]+"/, `"status":"${status}"`));
};

/** Stands before an Inferno. `choose` sees each call, as `GET test_runs/ID`, and may give a fault for it. */
export async function startProxy(target, choose = () => undefined) {
  const calls = [];
  const handler = async (request, response) => {
    const body = await readBody(request).catch(() => '');
    const path = request.url.replace(/^http:\/\/[^/]+/, '');
    const call = {
      name: `${request.method} ${path.replace('/api/', '')}`,
      headers: request.headers,
      at: performance.now(),
    };
    calls.push(call);
    const forward = async () => {
      const reply = await fetch(target + path, {
        method: request.method,
        headers: { 'content-type': 'application/json' },
        body: body.length > 0 ? body : undefined,
      });
      return Object.assign(call, { status: reply.status, text: await reply.text() });
    };
    const pass = async () => response.writeHead((await forward()).status).end(call.text);
    try {
      await (choose(call.name) ?? pass)(response, forward);
    } catch {
      response.destroy();
    }
  };
  let server = await serve(handler);
  const count = (pattern) => calls.filter(({ name }) => pattern.test(name)).length;
  return {
    url: server.url,
    calls,
    handler,
    count,
    runsStarted: () => calls.filter(({ name, status }) => name === 'POST test_runs' && status === 200).length,
    /** Refuses connections for a while, like a server that restarts. */
    async restart(ms) {
      await server.close();
      await new Promise((resolve) => setTimeout(resolve, ms));
      server = await serve(handler, server.port);
    },
    stop: () => server.close(),
  };
}
