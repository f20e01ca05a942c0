import type { Text } from '../script/node.js';
import { collecting, error, type Details, type Problem } from '../support/problem.js';
import { findOption, findPreset, findSuite, withFirstValues } from './catalog.js';
import type { Inferno } from './client.js';
import { presetValues, type Preset } from './preset-file.js';
import type { NamedValue, OptionValue, Suite } from './types.js';

/** What a script or a command line asks of a new session. */
export interface SessionNames {
  suite: Text;
  options: readonly { name: Text; value: Text }[];
  /** One that Inferno has. */
  preset?: Text;
  presetFile?: { at: Details; read: () => Preset };
}

export interface SessionRequest {
  request: Parameters<Inferno['createSession']>[0];
  /** What the preset file gives. */
  values: NamedValue[];
}

/** Resolves a suite, its options and its preset. What is wrong goes into `problems`, all of it. */
export function resolveSession(suites: Suite[], wanted: SessionNames, problems: Problem[]): SessionRequest | undefined {
  const { preset, presetFile } = wanted;
  const suite = collecting(problems, () => findSuite(suites, wanted.suite));
  if (!suite) return undefined;
  const options = wanted.options.flatMap(
    ({ name, value }): OptionValue | [] => collecting(problems, () => findOption(suite, name, value)) ?? [],
  );
  const presetId = preset && collecting(problems, () => findPreset(suite, preset));
  const file = presetFile && collecting(problems, presetFile.read, presetFile.at);
  if (file?.test_suite_id && file.test_suite_id !== suite.id) {
    problems.push(error(`this preset is for suite ${file.test_suite_id}, not ${suite.id}`, presetFile?.at));
  }
  // Inferno gives an option that is not set its first value.
  const inEffect = withFirstValues(suite, options);
  return {
    request: { test_suite_id: suite.id, preset_id: presetId, suite_options: options.length > 0 ? options : undefined },
    values: file ? presetValues(file, inEffect) : [],
  };
}
