// The command that checks a fix: it runs what failed, in the way that the job did.
import { posix } from 'node:path';
import { unfolded } from '../../comparer/change-groups.js';
import type { Difference } from '../../comparer/differences.js';
import { shellWord } from '../../support/encodings.js';

import { differenceFailsGate } from '../../verdict/conclusion.js';
import {
  lineageIn,
  pathInRepository,
  type ListedResult,
  type Report,
  type RerunFlag,
  type ScriptReport,
  type SessionReport,
} from '../../verdict/report.js';
import { byUrgency } from '../shown.js';
import { resultsByShortId, type Fix, type Occurrence } from './to-fix.js';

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

/** Gives the smallest group around a test that Inferno can run, if a partial run can check that alone. */
function groupFinder(session: SessionReport): (id: string) => ListedResult | undefined {
  const [lineage, byId] = [lineageIn(session), new Map(session.results?.map((result) => [result.id, result]))];
  return (id) => {
    const group = [...lineage.above(id), id]
      .map((own) => byId.get(own))
      .findLast((own) => own?.runsAlone !== undefined);
    return group?.runsAlone ? group : undefined;
  };
}

/** The ids to give `--only` for these tests. None, where the whole script is as quick, or a part of it may not be right. */
function idsToRun(
  session: SessionReport,
  tests: readonly { id: string; shortId: string }[],
  listsTests: boolean,
): string[] {
  const groups = new Set(tests.map(({ id }) => id).map(groupFinder(session)));
  if (groups.has(undefined) || groups.size > MOST_IDS) return [];
  return (listsTests && tests.length <= MOST_IDS ? tests : [...groups]).flatMap((own) => own?.shortId ?? []);
}

function commandForDifferences(script: ScriptReport, report: Report, cli: string): string[] {
  // Where nothing is enforced, what got worse is still worth fixing. Noise has nothing to fix.
  const failOn = report.failOn === 'never' ? 'regression' : report.failOn;
  const isFailing = (difference: Difference): boolean => differenceFailsGate(difference, failOn) && !difference.isNoise;
  const session = script.sessions.find((own) => unfolded(own).some(isFailing));
  return session
    ? [commandFor(script, idsToRun(session, unfolded(session).filter(isFailing), false), report, cli)]
    : [];
}

function testsOf({ session, tests }: Occurrence): ListedResult[] {
  const listed = resultsByShortId(session);
  return tests.flatMap((id) => listed.get(id) ?? []);
}

/** Its tests in the group that sent the fewest requests, of the groups that can run alone. */
function testsOfQuickestGroup(fix: Fix): ListedResult[] {
  const groupOf = groupFinder(fix.session);
  const tests = testsOf(fix);
  const [quickest] = tests
    .flatMap(({ id }) => groupOf(id) ?? [])
    .sort((a, b) => (a.requestCount ?? 0) - (b.requestCount ?? 0));
  return quickest ? tests.filter(({ id }) => groupOf(id) === quickest) : [];
}

/** `quick` runs one group that shows the cause, if one can run alone. `all` run all its tests, in each script that has it. */
export function commandsForCause(fix: Fix, report: Report, cli = CLI_NAME): { quick: string; all: string[] } {
  const { script, session, occurrences } = fix;
  const shown = testsOfQuickestGroup(fix);
  const all = occurrences.map((own) => commandFor(own.script, idsToRun(own.session, testsOf(own), true), report, cli));
  return { quick: commandFor(script, idsToRun(session, shown, true), report, cli), all: [...new Set(all)] };
}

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
