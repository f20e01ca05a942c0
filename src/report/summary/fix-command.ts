// The command that checks a fix: it runs what failed, in the way that the job did.
import { posix } from 'node:path';
import { unfolded } from '../../comparer/change-groups.js';
import type { Difference } from '../../comparer/differences.js';
import { shellWord } from '../../support/encodings.js';
import { differenceFailsGate } from '../../verdict/conclusion.js';
import { pathInRepository, type Report, type RerunFlag, type ScriptReport } from '../../verdict/report.js';
import { byUrgency } from '../shown.js';
import type { Fix } from './to-fix.js';

export const CLI_NAME = 'inferno-regression';

/** Past this many groups, the whole script is as quick. */
const MOST_IDS = 10;
const MOST_SCRIPTS = 3;
const VARIABLE = /<SECRET:([A-Z_][A-Z\d_]*)>/g;
const PATH_FLAGS = ['working-directory', 'ca-certificate'];

/** A shell refuses to run it while a variable is unset, and names that one. */
function withVariables(value: string): string {
  if (!value.match(VARIABLE)) return shellWord(value);
  const quoted = value.replace(/[\\"$`]/g, '\\$&').replaceAll('!', `"'!'"`);
  return `"${quoted.replace(VARIABLE, '$${$1:?}')}"`;
}

/** With no `ids`, it runs the whole script. */
function commandFor(script: ScriptReport, ids: readonly string[], { failOn }: Report, cli: string): string {
  const only = ids.length > 0 ? ['--only', ...ids.map(shellWord)] : [];
  const fromCheckout = ({ name, value }: RerunFlag): RerunFlag => ({
    name,
    value: PATH_FLAGS.includes(name) ? pathInRepository(script, `${posix.normalize(value)}/`).slice(0, -1) : value,
  });
  const flags = (script.flags ?? []).map(fromCheckout).filter(({ value }) => value);
  const folder = flags.find(({ name }) => name === 'working-directory')?.value ?? '.';
  const words = [
    `${cli} run ${shellWord(posix.relative(folder, pathInRepository(script)))}`,
    ...only,
    ...(failOn === 'difference' ? [] : ['--fail-on regression']),
    ...flags.map(({ name, value }) => `--${name} ${withVariables(value)}`),
  ];
  return words.join(' ');
}

function commandForDifferences(script: ScriptReport, report: Report, cli: string): string[] {
  // Where nothing is enforced, what got worse is still worth fixing. Noise has nothing to fix.
  const failOn = report.failOn === 'never' ? 'regression' : report.failOn;
  const isFailing = (difference: Difference): boolean => differenceFailsGate(difference, failOn) && !difference.isNoise;
  const failing = script.sessions.flatMap(unfolded).filter(isFailing);
  if (failing.length === 0) return [];

  // Each group runs whole, since a test may use what an earlier one found.
  const ids = new Set(failing.map(({ group = '', shortId }) => /^\d[\d.]*(?= )/.exec(group)?.[0] ?? shortId));
  return [commandFor(script, ids.size > MOST_IDS || ids.has('') ? [] : [...ids], report, cli)];
}

/** The command that runs only the tests of one cause. */
export const commandForCause = ({ script, tests }: Fix, report: Report, cli = CLI_NAME): string =>
  commandFor(script, tests, report, cli);

/** It names the secrets that the commands need. */
export function introTo(commands: readonly string[], what: string): string {
  const names = new Set(commands.join().match(/(?<=\$\{)\w+(?=:\?\})/g));
  const secrets = names.size > 0 ? `set ${[...names].join(', ')}, and ` : '';
  return `To check ${what}, ${secrets}run this in your checkout:`;
}

export function fixCommands(report: Report, cli = CLI_NAME): { intro: string; commands: string[] } {
  const commands = byUrgency(report)
    .filter(({ outcome }) => outcome === 'mismatch')
    .flatMap((script) => commandForDifferences(script, report, cli))
    .slice(0, MOST_SCRIPTS);
  return { intro: introTo(commands, 'a fix'), commands };
}
