// The certificate authorities that `ca-certificate` adds to the usual ones. Like proxies, they hold for the whole process.
import { X509Certificate } from 'node:crypto';
import { existsSync, readFileSync } from 'node:fs';
import { resolve } from 'node:path';
import { rootCertificates } from 'node:tls';
import { legacyHookDecode } from '@exodus/bytes/encoding.js';
import type { Options } from '../options.js';
import { collecting, Failure } from '../problem.js';
import { readBytes } from '../text-file.js';

const PEM = /-----BEGIN CERTIFICATE-----[^-]*-----END CERTIFICATE-----/g;

export const TRUST_ADVICE =
  'If a private authority signed it, name its PEM file in ca-certificate. Else check its dates and its host name.';

/** In the words of Node or Chrome. */
export const isUntrusted = (reason: string): boolean => /certificate|ERR_CERT_/i.test(reason);

function certificatesIn(path: string, name: string): X509Certificate[] {
  if (!existsSync(path))
    throw new Failure(`ca-certificate: ${name} does not exist`, { hint: 'Give the paths of PEM files, one a line.' });
  const bytes = readBytes(path, name);
  try {
    // A file with no PEM in it may be DER, which Windows exports.
    const blocks = legacyHookDecode(bytes).match(PEM) ?? [bytes];
    return blocks.map((block) => new X509Certificate(block));
  } catch {
    const hint =
      'Give the certificate of the authority, which starts with "-----BEGIN CERTIFICATE-----", and not its key.';
    throw new Failure(`ca-certificate: ${name} is not a certificate`, { hint });
  }
}

export const readAuthorities = (options: Options, root: string): X509Certificate[] =>
  options.lines('ca-certificate').flatMap((name) => certificatesIn(resolve(root, name), name));

/** One broken entry would make OpenSSL drop a whole file. */
const isWhole = (pem: string): boolean => collecting([], () => new X509Certificate(pem)) !== undefined;

let added: readonly X509Certificate[] = [];

export function trustAlso(authorities: readonly X509Certificate[]): void {
  added = authorities;
}

export const addedAuthorities = (): readonly X509Certificate[] => added;

/** The added ones after those of Node and the machine, as PEM, since a list of roots replaces the usual one. None if none is added. */
export function allAuthorities(): string[] | undefined {
  if (added.length === 0) return undefined;

  const { NODE_EXTRA_CA_CERTS: extra = '', SSL_CERT_FILE: system = '/etc/ssl/certs/ca-certificates.crt' } = process.env;
  const ofMachine = [extra, system]
    .filter((path) => existsSync(path))
    .flatMap((path) => readFileSync(path, 'latin1').match(PEM) ?? [])
    .filter(isWhole);
  return [...new Set([...rootCertificates, ...ofMachine, ...added.map(String)].map((pem) => pem.trim()))];
}
