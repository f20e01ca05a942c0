import { PassThrough } from 'node:stream';

/** Stands in for the network under `exchange`: `serve` gets a response like Node's own, and nothing takes real time. */
export function overWire({ signal }, serve) {
  return new Promise((succeed, fail) => {
    const body = new PassThrough().on('error', () => {});
    const response = {
      writeHead: (status, headers = {}) => (succeed({ statusCode: status, headers, body }), response),
      write: (text) => body.write(text),
      end: (text) => (response.writeHead(200), body.end(text)),
      destroy: () => (fail(new Error('socket hang up')), body.destroy(new Error('aborted'))),
      socket: { end: () => response.destroy() },
    };
    signal.addEventListener('abort', response.destroy);
    Promise.resolve(serve(response)).catch(response.destroy);
  });
}
