import { existsSync } from 'node:fs';
import { isIP } from 'node:net';
import { join, resolve } from 'node:path';
import { httpUrl, isLoopback } from '../../support/http/urls.js';
import type { Options } from '../../support/options.js';
import { Failure } from '../../support/problem.js';

export interface Gem {
  readonly name: string;
  readonly version?: string;
}

export interface KitSettings {
  /** One of the two is given. */
  readonly folder?: string;
  readonly gems: readonly Gem[];
  readonly services: 'auto' | 'none';
  readonly validatorImage: string;
  /** As Java takes it. */
  readonly validatorMemory?: string;
  /** A URL, or `none`. */
  readonly terminologyServer?: string;
  readonly listen?: string;
  readonly cache: boolean;
}

function readGem(line: string, folder: string): Gem {
  const [, name, version] = /^([a-z][\w.-]*)(?:\s*@\s*v?(\d[\w.]*))?$/i.exec(line) ?? [];
  if (name) return { name, version };
  const hint = 'Give one folder with a Gemfile, such as ".", or gems, one a line, such as us_core_test_kit@1.2.0.';
  const fault = existsSync(resolve(folder, line)) ? 'has no Gemfile' : 'is neither a folder nor a gem';
  throw new Failure(`the kit "${line}" ${fault}`, { hint });
}

function readMemory(options: Options): string | undefined {
  const written = options.word('validator-memory');
  if (written === undefined) return undefined;
  const [, amount, unit = ''] = /^(\d+(?:\.\d+)?) ?([gm])i?b?$/i.exec(written) ?? [];
  const mebibytes = Math.round(Number(amount) * (/g/i.test(unit) ? 1024 : 1));
  if (!(mebibytes >= 256)) throw options.wrong('validator-memory', 'a size from 256m, such as 3g');
  return `${mebibytes}m`;
}

function readTerminologyServer(options: Options): string | undefined {
  const written = options.word('terminology-server');
  if (written?.toLowerCase() === 'none') return 'none';
  if (written && !httpUrl(written)) throw options.wrong('terminology-server', 'an http or https URL, or none');
  return written;
}

function readListen(options: Options): string | undefined {
  const address = options.word('kit-listen')?.replace(/^\[(.*)\]$/, '$1');
  if (!address || /^(loopback|localhost)$/i.test(address)) return undefined;
  if (!isIP(address)) throw options.wrong('kit-listen', 'an IP address without a port, such as 0.0.0.0');
  return address;
}

/** A folder is taken from `workingDirectory`. */
export function readKitSettings(options: Options, baseUrl: URL, workingDirectory: string): KitSettings | undefined {
  const lines = [...new Set(options.lines('kit'))];
  const rest = {
    services: options.choice('kit-services'),
    validatorImage: options.value('validator-image'),
    validatorMemory: readMemory(options),
    terminologyServer: readTerminologyServer(options),
    listen: readListen(options),
    cache: options.flag('cache'),
  };
  if (!/^\w[\w./:@-]*$/.test(rest.validatorImage)) throw options.wrong('validator-image', 'the name of an image');
  if (lines.length === 0 && rest.terminologyServer)
    throw new Failure('terminology-server needs kit', { hint: 'An Inferno that we do not start keeps its own.' });
  if (lines.length === 0) return undefined;
  if (!(rest.listen ?? isLoopback(baseUrl)) || baseUrl.protocol !== 'http:') {
    const hint =
      'Leave it out, or give one such as http://localhost:4567. Another host of this machine needs kit-listen. For a hosted Inferno, leave out kit.';
    throw new Failure(`kit starts Inferno on this machine, so inferno-base-url cannot be ${baseUrl.origin}`, { hint });
  }
  const folder = lines.map((line) => resolve(workingDirectory, line)).find((path) => existsSync(join(path, 'Gemfile')));
  if (folder && lines.length > 1)
    throw new Failure('kit takes one folder, or gems, but not both', { hint: "Add the gems to the folder's Gemfile." });
  const gems = folder ? [] : lines.map((line) => readGem(line, workingDirectory));
  const twice = gems.find(({ name }, index) => gems.findIndex((gem) => gem.name === name) < index);
  if (twice) throw new Failure(`kit names ${twice.name} twice`, { hint: 'One run has one version of a gem.' });
  return { ...rest, folder, gems };
}
