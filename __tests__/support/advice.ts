// Takes advice out of what the product printed, and applies it as it stands.
import { writeFileSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { parse, parseDocument } from 'yaml';
import { commandsForCause } from '../../src/report/summary/fix-command.js';
import { groupBy } from '../../src/support/lists.js';
import { CLI, launch, temporaryFolder } from './project.js';
import { SCRIPT } from './scripts.js';

/** Puts each `allow` entry in the text where the text says. */
export function pasteAllowEntries(project, text, path = SCRIPT) {
  const document = parseDocument(project.read(path));
  const entries = [...text.matchAll(/put this under (comparison_config[^:]*):\n( *)(- test: .*(?:\n\2 {2}\S.*)+)/g)];
  if (entries.length === 0) throw new Error(`No allow entry in:\n${text}`);
  for (const [, place, indent, entry] of entries) {
    const keys = place.split(' > ');
    document.setIn(keys, [
      ...(document.getIn(keys)?.toJSON?.() ?? document.getIn(keys) ?? []),
      ...parse(indent + entry),
    ]);
  }
  project.write({ [path]: `${document}` });
}

/** The YAML in a text that starts at the line which fits `first`, with the lines that are indented under it. */
export function snippetIn(text, first) {
  const lines = text.split('\n');
  const start = lines.findIndex((line) => first.test(line));
  if (start < 0) throw new Error(`No ${first} in:\n${text}`);
  const depth = (line) => line.search(/\S|$/);
  const end = lines.findIndex((line, index) => index > start && depth(line) <= depth(lines[start]));
  return parse(lines.slice(start, end < 0 ? undefined : end).join('\n'));
}

/** The command under "To check a fix" in a comment. */
export const fixCommandIn = (comment) => /^To check a fix.*\n\n```sh\n([^]*?)\n```/m.exec(comment)[1];

/** The partial runs that a report would print for a cause that held all the tests of one top group. */
export function commandsForTopGroups(report) {
  const [script] = report.scripts;
  const [session] = script.sessions;
  const tests = session.results.filter(({ isGroup }) => !isGroup).map(({ shortId }) => shortId);
  const commands = [...groupBy(tests, (id) => id.split('.')[0]).values()].flatMap((own) => {
    const occurrence = { script, session, tests: own };
    const { quick, all } = commandsForCause({ ...occurrence, occurrences: [occurrence] }, report);
    return [quick, ...all];
  });
  return [...new Set(commands)].filter((command) => command.includes('--only'));
}

/** Runs a command in a shell in the project's folder, with the CLI installed. */
export function paste(project, command, env = project.env) {
  const bin = temporaryFolder();
  writeFileSync(join(bin, 'inferno-regression'), `#!/bin/sh\nexec "${process.execPath}" "${CLI}" "$@"\n`, {
    mode: 0o755,
  });
  const PATH = bin + delimiter + (env.PATH ?? process.env.PATH);
  return launch('sh', ['-c', command], { cwd: project.dir, env: { ...env, PATH } }).ended;
}
