import { randomInt } from 'node:crypto';
import { once } from 'node:events';
import { createServer } from 'node:http';
import { createServer as createSecureServer } from 'node:https';

/** Serves `handler` on loopback. `tls` has a key and its certificate. */
export async function serve(handler, port = 0, tls) {
  const server = tls ? createSecureServer(tls, handler) : createServer(handler);
  await once(server.listen(port, '127.0.0.1'), 'listening');
  const close = async () => {
    server.close();
    server.closeAllConnections();
  };
  return {
    server,
    port: server.address().port,
    url: `http${tls ? 's' : ''}://127.0.0.1:${server.address().port}`,
    close,
  };
}

/** For a server that starts seconds later, so it lies below the ports that the system gives to others meanwhile. */
export async function freePort() {
  const { port, close } = await until(() => serve(() => {}, randomInt(11_000, 32_768)).catch(() => undefined));
  await close();
  return port;
}

export async function readBody(request) {
  return Buffer.concat(await request.toArray());
}

export function sendJson(response, status, body) {
  response.writeHead(status, { 'content-type': 'application/json' }).end(JSON.stringify(body));
}

/** Polls until `probe` gives something truthy. */
export async function until(probe, timeoutMs = 30_000, everyMs = 20) {
  const deadline = Date.now() + timeoutMs;
  for (;;) {
    const value = await probe();
    if (value) return value;
    if (Date.now() > deadline) throw new Error(`Gave up waiting for ${probe}`);
    await new Promise((resolve) => setTimeout(resolve, everyMs));
  }
}
