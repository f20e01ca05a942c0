import { publicEnvironment } from '../support/environment.js';
import { parseJson } from '../support/json.js';
import { Failure } from '../support/problem.js';
import { clip } from '../support/text.js';
import { lineAt, malformed, readText } from '../support/text-file.js';
import { asText, isBlank, isRecord } from '../support/values.js';
import type { NamedValue, OptionValue } from './types.js';

interface PresetInput {
  name: string;
  value?: unknown;
  value_for_options?: { options: { name: string; value: unknown }[]; value?: unknown }[] | null;
}

export interface Preset {
  test_suite_id?: string;
  inputs: PresetInput[];
}

const STRING = String.raw`'[^'\\]*'|"(?:[^"\\#]|#(?![{$@]))*"`;
const FALLBACK = String.raw`${STRING}|nil|\d+`;
const INDEX = new RegExp(String.raw`^ENV\[\s*(${STRING})\s*\]$`);
const FETCH = new RegExp(
  String.raw`^ENV\.fetch\(\s*(${STRING})\s*(?:,\s*(${FALLBACK})\s*)?\)(?:\s*\{\s*(${FALLBACK})\s*\})?$`,
);

const APPLICATION = /^(?:::)?Inferno::Application\[\s*(?:['"](\w+)['"]|:(\w+))\s*\]$/;

/** What `Inferno::Application[…]` gives on the Inferno at this URL. */
function applicationValue(code: string, baseUrl: string): string | undefined {
  const [, quoted, symbol] = APPLICATION.exec(code) ?? [];
  const { origin, pathname } = new URL(baseUrl);
  const values = {
    base_url: baseUrl,
    inferno_host: origin,
    base_path: pathname.slice(1),
    jwks_url: `${baseUrl}/jwks.json`,
  };
  return new Map(Object.entries(values)).get(quoted ?? symbol ?? '');
}

const literal = (code: string): string => (code === 'nil' ? '' : code.replace(/^['"]|['"]$/g, ''));

/** Fills in `ENV[…]`, `ENV.fetch` and Inferno's own URLs, and refuses all other Ruby. */
function renderErb(text: string, file: string, baseUrl: string, onUnset?: (failure: Failure) => void): string {
  const env = publicEnvironment();
  return text.replace(
    /<%%|<%([=#]?)([^]*?)(%>|$)/g,
    (tag, kind: string, code: string, close: string, offset: number) => {
      if (tag === '<%%') return '<%';
      if (kind === '#' && close) return tag.replace(/[^\n]/g, '');
      const ofInferno = kind === '=' && close ? applicationValue(code.trim(), baseUrl) : undefined;
      if (ofInferno !== undefined) return ofInferno;
      const where = { file, line: lineAt(text, offset) };
      const [, index] = INDEX.exec(code.trim()) ?? [];
      const [, fetched, argument, block] = FETCH.exec(code.trim()) ?? [];
      const name = index ?? fetched;
      if (kind !== '=' || !close || !name) {
        const hint =
          "A preset file may use only <%= ENV['NAME'] %>, <%= ENV.fetch('NAME', 'default') %> and <%= Inferno::Application['base_url'] %>.";
        throw malformed(`cannot run the Ruby in ${clip(tag.replace(/\n[^]*/, ''), 80)}`, { ...where, hint });
      }
      const fallback = index ? 'nil' : (block ?? argument);
      const value = env[literal(name)] ?? (fallback && literal(fallback));
      if (value !== undefined) return value;
      const unset = new Failure(`the environment variable ${literal(name)} is not set`, where);
      if (!onUnset) throw unset;
      onUnset(unset);
      return '';
    },
  );
}

function isPresetInput(input: unknown): boolean {
  if (!isRecord(input) || typeof input.name !== 'string') return false;
  const choices = input.value_for_options ?? [];
  return (
    Array.isArray(choices) &&
    choices.every((choice) => isRecord(choice) && Array.isArray(choice.options) && choice.options.every(isRecord))
  );
}

/** With `onUnset`, a missing environment variable is reported and read as blank. */
export function readPreset(path: string, file: string, baseUrl: string, onUnset?: (failure: Failure) => void): Preset {
  const text = readText(path, file);
  const preset = parseJson(/\.erb$/i.test(path) ? renderErb(text, file, baseUrl, onUnset) : text, file);
  if (isRecord(preset) && Array.isArray(preset.inputs) && preset.inputs.every(isPresetInput))
    return preset as unknown as Preset;
  throw malformed('this is not a preset', {
    file,
    hint: 'It needs "inputs": a list of {name, value}, each with an optional value_for_options list of {options, value}.',
  });
}

/** The values that Inferno would store for a session with these suite options. */
export function presetValues(preset: Preset, selected: OptionValue[]): NamedValue[] {
  return preset.inputs.map(({ name, value, value_for_options: choices }) => {
    const choice = choices?.find(({ options }) =>
      options.every((option) => selected.some((chosen) => chosen.id === option.name && chosen.value === option.value)),
    );
    const chosen = isBlank(choice?.value) ? value : choice?.value;
    return { name, value: isBlank(chosen) ? null : asText(chosen) };
  });
}
