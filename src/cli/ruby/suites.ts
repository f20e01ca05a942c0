import { join } from 'node:path';
import type { Suite } from '../../inferno/types.js';
import { suggest } from '../../support/nearest.js';
import { writeAtomically } from '../../support/workspace.js';
import type { Handler } from '../command-spec.js';
import { connect } from '../connect.js';
import { print, printJson } from '../output.js';
import { withKit } from '../with-kit.js';

export const suites: Handler = async ({ options }) => {
  const all = await withKit(options, { suites: [] }, (inferno) => inferno.suites());
  const rows = [['Title', 'ID'], ...all.map(({ title, id }) => [title ?? '', id])];
  const widths = [0, 1].map((column) => Math.max(...rows.map((row) => row[column]?.length ?? 0)));
  const rule = (left: string, middle: string, right: string): string =>
    left + widths.map((width) => '─'.repeat(width + 2)).join(middle) + right;
  const lines = rows.map((row) => `│ ${row.map((cell, column) => cell.padEnd(widths[column] ?? 0)).join(' │ ')} │`);
  print([rule('┌', '┬', '┐'), lines.join(`\n${rule('├', '┼', '┤')}\n`), rule('└', '┴', '┘')].join('\n'));
  return 0;
};

/** For an unknown suite the Ruby CLI says so and exits 0. */
const withSuite =
  (show: (suite: Suite, call: Parameters<Handler>[0]) => void): Handler =>
  async (call) => {
    const [id = ''] = call.args;
    const inferno = connect(call.options);
    const ids = (await inferno.suites()).map((suite) => suite.id);
    if (ids.includes(id)) show(await inferno.suite(id), call);
    else print(`No suite has the id "${id}". ${suggest(id, ids)}`);
    return 0;
  };

export const describe = withSuite(({ title, description, suite_options: suiteOptions }) => {
  const options = (suiteOptions ?? []).flatMap((option) => [
    `● ${option.id}: ${option.title ?? ''}`,
    ...(option.list_options ?? []).map(({ value, label }) => `  ● ${value}: ${label}`),
  ]);
  print(
    [
      title ?? '',
      ...(description ? [description] : []),
      ...(options.length > 0 ? ['***', '', 'Suite Options', '', ...options] : []),
    ].join('\n'),
  );
});

export const inputTemplate = withSuite((suite, { options }) => {
  const inputs = (suite.inputs ?? []).map(({ name, default: value = null, ...rest }) => ({
    name,
    value,
    ...Object.fromEntries(Object.entries(rest).map(([key, inner]) => [`_${key}`, inner])),
  }));
  const preset = { title: `Preset for ${suite.title ?? ''}`, id: null, test_suite_id: suite.id, inputs };
  const filename = options.text('filename');
  if (filename)
    writeAtomically(join(process.cwd(), 'config', 'presets', filename), `${JSON.stringify(preset, null, 2)}\n`);
  else printJson(preset);
});
