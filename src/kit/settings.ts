import { existsSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { isLoopback } from '../support/exchange.js';
import type { Options } from '../support/options.js';
import { Failure } from '../support/problem.js';

const VALIDATOR_IMAGE = 'infernocommunity/inferno-resource-validator:1.0.84';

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
  readonly cache: boolean;
}

function readGem(line: string, folder: string): Gem {
  const [, name, version] = /^([a-z][\w.-]*)(?:\s*@\s*v?(\d[\w.]*))?$/i.exec(line) ?? [];
  if (name) return { name, version };
  const hint = 'Give one folder with a Gemfile, such as ".", or gems, one a line, such as us_core_test_kit@1.2.0.';
  const fault = existsSync(resolve(folder, line)) ? 'has no Gemfile' : 'is neither a folder nor a gem';
  throw new Failure(`the kit "${line}" ${fault}`, { hint });
}

/** A folder is taken from `workingDirectory`. */
export function readKitSettings(options: Options, baseUrl: URL, workingDirectory: string): KitSettings | undefined {
  const lines = options.lines('kit');
  const rest = {
    services: options.choice('kit-services', ['auto', 'none']),
    validatorImage: options.word('validator-image') ?? VALIDATOR_IMAGE,
    cache: options.flag('cache', true),
  };
  if (!/^\w[\w./:@-]*$/.test(rest.validatorImage)) throw options.wrong('validator-image', 'the name of an image');
  if (lines.length === 0) return undefined;
  if (!isLoopback(baseUrl) || baseUrl.protocol !== 'http:') {
    const hint = 'Leave it out, or give one such as http://localhost:4567. For a hosted Inferno, leave out kit.';
    throw new Failure(`kit starts Inferno on this machine, so inferno-base-url cannot be ${baseUrl.origin}`, { hint });
  }
  const folder = lines.map((line) => resolve(workingDirectory, line)).find((path) => existsSync(join(path, 'Gemfile')));
  if (folder && lines.length > 1)
    throw new Failure('kit takes one folder, or gems, but not both', { hint: "Add the gems to the folder's Gemfile." });
  return { ...rest, folder, gems: folder ? [] : lines.map((line) => readGem(line, workingDirectory)) };
}
