import { once } from 'node:events';
import { type AddressInfo, connect, createServer } from 'node:net';
import { Failure, messageOf } from '../support/problem.js';

/** Inferno listens on IPv4 unless its URL says otherwise. */
export const listenHost = ({ hostname }: URL): string => (hostname === 'localhost' ? '127.0.0.1' : hostname);

const unbracketed = (host: string): string => host.replace(/^\[|\]$/g, '');

/** Listens for a moment, and gives the port. */
async function tryListening(port: number, host: string): Promise<number> {
  const server = createServer();
  await once(server.listen(port, unbracketed(host)), 'listening');
  const { port: given } = server.address() as AddressInfo;
  await once(server.close(), 'close');
  return given;
}

export const unusedPort = (): Promise<number> => tryListening(0, '127.0.0.1');

/** Whether something listens there. With `greeting`, it must answer that too. */
export async function isListening(host: string, port: number, greeting?: string): Promise<boolean> {
  const socket = connect(port, unbracketed(host));
  const signal = AbortSignal.timeout(2000);
  try {
    await once(socket, 'connect', { signal });
    if (greeting && socket.write(greeting)) await once(socket, 'data', { signal });
    return true;
  } catch {
    return false;
  } finally {
    socket.destroy();
  }
}

export async function checkPortIsFree(url: URL): Promise<void> {
  const port = Number(url.port || 80);
  // "localhost" may also lead to an IPv6 listener, which would get our requests.
  const fault = (await isListening(url.hostname, port))
    ? 'is in use'
    : await tryListening(port, listenHost(url)).then(
        () => undefined,
        (thrown: unknown) => `cannot be used: ${messageOf(thrown)}`,
      );
  const hint =
    'Stop what listens there, or give inferno-base-url another port. To use an Inferno that already runs, leave out kit.';
  if (fault) throw new Failure(`port ${port} ${fault}`, { hint, cause: 'inferno' });
}
