import { existsSync } from 'node:fs';
import { basename, dirname, resolve } from 'node:path';
import { RubyRegex } from './ruby-regex/ruby-regex.js';
import { substitution, type Substitution } from './ruby-regex/substitution.js';
import { suggest } from '../support/nearest.js';
import { collecting, error, warning, type Problem } from '../support/problem.js';
import { child, entriesOf, inputText, itemsOf, keyAt, textOf, type Node, type Text } from './node.js';
import { oursAlone } from './ours-alone.js';
import { readExpectations } from './read-expectations.js';
import { isShortId, type Condition, type Fields, type SessionSpec } from './script.js';

const FIELD_KEYS: Record<string, keyof Fields> = {
  compare_messages: 'messages',
  compare_result_message: 'resultMessage',
  compare_requests: 'requests',
  compare_io: 'io',
};

export function readRules(rules: Node[], problems: Problem[]): Substitution[] {
  return rules.flatMap((entry) => {
    const patterns = entry.kind === 'mapping' ? itemsOf(child(entry, 'patterns') ?? child(entry, 'pattern')) : [entry];
    if (patterns.length === 0) problems.push(warning('this rule has no pattern', entry.at));
    const written = child(entry, 'replacement');
    const replacement = written && inputText(written);
    return patterns.flatMap(
      (node) => collecting(problems, () => substitution(inputText(node), replacement, node.at)) ?? [],
    );
  });
}

function readCondition(node: Node, problems: Problem[]): Condition | undefined {
  const field = textOf(node, 'field')?.text ?? '';
  const [matches, notMatches] = ['matches', 'not_matches'].map((key) => {
    const written = textOf(node, key);
    return written && collecting(problems, () => new RubyRegex(written.text, '', written.at));
  });
  if (!/^(inputs\..+|env\..+|configuration_messages|inferno_base_url)$/.test(field)) {
    const hint = suggest(field, ['inputs.NAME', 'env.NAME', 'configuration_messages', 'inferno_base_url']);
    problems.push(
      warning(`unknown field "${field}", so this condition never holds`, { ...keyAt(node, 'field'), hint }),
    );
  } else if (!textOf(node, 'matches') && !textOf(node, 'not_matches')) {
    problems.push(warning('without matches or not_matches this condition never holds', node.at));
  } else return { field, matches, notMatches };
  return undefined;
}

function readAlternates(
  config: Node | undefined,
  locate: (file: Text) => Text,
  problems: Problem[],
): SessionSpec['alternates'] {
  return itemsOf(child(config, 'alternate_expected_files')).flatMap((node) => {
    const file = textOf(node, 'file');
    const conditions = itemsOf(child(node, 'when')).map((item) => readCondition(item, problems));
    if (conditions.length === 0)
      problems.push(warning('without conditions under "when" this file is never used', node.at));
    const usable = conditions.length > 0 && conditions.every((condition) => condition !== undefined);
    return file && usable ? [{ file: locate(file), conditions }] : [];
  });
}

function readFields(config: Node | undefined, problems: Problem[]): Partial<Fields> {
  const entries = Object.entries(FIELD_KEYS).flatMap(([key, field]) => {
    const written = textOf(config, key);
    if (!config || !written) return [];
    problems.push(oursAlone(key, config));
    return [[field, written.text.toLowerCase() === 'true'] as const];
  });
  return Object.fromEntries(entries);
}

/** The Ruby CLI keeps `.yml` in the name. A file named without it is found too. */
function defaultExpectedFile(path: string, session: string | undefined): string {
  const named = (stem: string): string =>
    resolve(dirname(path), `${stem}${session ? `_${session}` : ''}_expected.json`);
  const [ruby, plain] = [named(basename(path, '.yaml')), named(basename(path).replace(/\.ya?ml$/, ''))];
  return !existsSync(ruby) && existsSync(plain) ? plain : ruby;
}

function warnOfIgnoredFiles(config: Node | undefined, why: string, problems: Problem[]): void {
  for (const key of ['expected_results_file', 'alternate_expected_files']) {
    if (config && child(config, key))
      problems.push(warning(`${key} is ignored here`, { ...keyAt(config, key), hint: why }));
  }
}

export function readSessions(root: Node, path: string, problems: Problem[]): SessionSpec[] {
  const nodes = itemsOf(child(root, 'sessions'));
  const several = nodes.length > 1;
  const config = child(root, 'comparison_config');
  const shared = readFields(config, problems);
  const expectations = readExpectations(config, problems);
  for (const { text, at } of several ? expectations.allowances.flatMap(({ tests }) => tests) : [])
    if (isShortId(text))
      problems.push(error('with several sessions, a short id belongs under sessions > NAME > allow', at));
  const locate = ({ text, at }: Text): Text => ({ text: resolve(dirname(path), text), at });
  if (several) warnOfIgnoredFiles(config, 'With several sessions it belongs under sessions > NAME.', problems);

  const names: string[] = [];
  const sessions = nodes.flatMap((node): SessionSpec[] => {
    const suite = textOf(node, 'suite') ?? textOf(node, 'suite_id');
    if (!suite && node.kind === 'mapping') problems.push(error('this session needs the key "suite"', node.at));
    const name = textOf(node, 'name') ?? suite;
    if (!name) return [];
    if (names.includes(name.text)) {
      problems.push(error(`two sessions are called "${name.text}"`, { ...name.at, hint: 'Give each its own name.' }));
    }
    names.push(name.text);
    const own = child(child(config, 'sessions'), name.text);
    if (!several) warnOfIgnoredFiles(own, 'With one session it belongs directly under comparison_config.', problems);
    const files = several ? own : config;
    const named = textOf(files, 'expected_results_file');
    const expected = readExpectations(own, problems, expectations);
    if (expected.expectsPass) warnOfIgnoredFiles(files, 'With expect: pass there is no expected file.', problems);
    return [
      {
        ...expected,
        name: name.text,
        suite: suite ?? name,
        preset: textOf(node, 'preset') ?? textOf(node, 'preset_id'),
        options: entriesOf(child(node, 'suite_options')).map((entry) => ({
          name: entry.name,
          value: { text: inputText(entry.node), at: entry.node.at },
        })),
        expectedFile: locate(
          named ?? { text: defaultExpectedFile(path, several ? name.text : undefined), at: name.at },
        ),
        alternates: readAlternates(files, locate, problems),
        fields: { ...shared, ...readFields(own, problems) },
      },
    ];
  });

  for (const { name } of entriesOf(child(config, 'sessions'))) {
    if (names.includes(name.text)) continue;
    const hint = suggest(name.text, names);
    problems.push(warning(`no session is called "${name.text}", so these settings are ignored`, { ...name.at, hint }));
  }
  return sessions;
}
