import { lookup } from 'node:dns/promises';
import { once } from 'node:events';
import { connect, createServer, isIPv6, type AddressInfo } from 'node:net';
import { isLoopback, portOf } from '../../support/http/urls.js';
import { Failure, messageOf } from '../../support/problem.js';

/** Inferno listens where `kit-listen` says, and always where a URL on loopback leads. That is IPv4 unless it says otherwise. */
export function listenHosts(url: URL, listen?: string): string[] {
  const named = listen && (isIPv6(listen) ? `[${listen}]` : listen);
  const own = url.hostname === 'localhost' ? '127.0.0.1' : url.hostname;
  const isCovered = !isLoopback(url) || named === own || named === '[::]' || (named === '0.0.0.0' && own !== '[::1]');
  return named ? [named, ...(isCovered ? [] : [own])] : [own];
}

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

export async function checkAddress(url: URL, listen?: string): Promise<void> {
  const port = portOf(url);
  await lookup(unbracketed(url.hostname)).catch(() => {
    const hint =
      "We and Inferno use that URL too. Give an address that the runner and your server both reach, such as Docker's gateway, 172.17.0.1.";
    throw new Failure(`this machine does not know ${url.hostname}, the host of inferno-base-url`, {
      hint,
      cause: 'inferno',
    });
  });

  const hint =
    'Stop what listens there, or give inferno-base-url another port. To use an Inferno that already runs, leave out kit.';
  // "localhost" may also lead to an IPv6 listener, which would get our requests.
  if (await isListening(url.hostname, port)) throw new Failure(`port ${port} is in use`, { hint, cause: 'inferno' });
  for (const host of listenHosts(url, listen)) {
    await tryListening(port, host).catch((thrown: unknown) => {
      const isForeign = messageOf(thrown).includes('EADDRNOTAVAIL');
      throw new Failure(`port ${port} cannot be used: ${messageOf(thrown)}`, {
        hint: isForeign ? 'kit-listen must be an address of this machine, or 0.0.0.0.' : hint,
        cause: 'inferno',
      });
    });
  }
}
