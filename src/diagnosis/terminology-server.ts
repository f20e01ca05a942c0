// Since its wrapper 1.0.82, the validator asks only a terminology server on https, at a public address.
import { BlockList, isIP } from 'node:net';

export const TERMINOLOGY_ADVICE =
  'The validator asks only a terminology server on https, at a public address. Give terminology-server such a one, or none.';

const PRIVATE_NETWORKS = [
  '0.0.0.0/8',
  '10.0.0.0/8',
  '100.64.0.0/10',
  '127.0.0.0/8',
  '169.254.0.0/16',
  '172.16.0.0/12',
  '192.168.0.0/16',
  '::/127',
  'fc00::/7',
  'fe80::/10',
];
const familyOf = (address: string): 'ipv4' | 'ipv6' => (address.includes(':') ? 'ipv6' : 'ipv4');

/** By its spelling alone: the validator's container may resolve a name in its own way. */
export function willBeRefused({ protocol, hostname }: URL): boolean {
  const host = hostname.replace(/^\[|\]$/g, '');
  if (protocol !== 'https:') return true;
  if (!isIP(host)) return !host.includes('.') || /\.(localhost|local|internal|lan|home\.arpa)$/.test(host);

  const networks = new BlockList();
  for (const [address = '', length] of PRIVATE_NETWORKS.map((network) => network.split('/')))
    networks.addSubnet(address, Number(length), familyOf(address));
  return networks.check(host, familyOf(host));
}
