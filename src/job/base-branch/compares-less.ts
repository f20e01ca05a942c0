// The changes to a script's `comparison_config` after which it compares less.
import { basename } from 'node:path';
import { describeConditions } from '../../comparer/alternates.js';
import { child, entriesOf, inputText, itemsOf, type Node } from '../../script/node.js';
import type { Allowance } from '../../script/read-expectations.js';
import type { Fields, Script, SessionSpec } from '../../script/script.js';
import { parseYaml } from '../../script/yaml-tree.js';
import { clip } from '../../support/text.js';

export interface ScriptVersion {
  readonly text: string;
  readonly script: Script;
}

/** Each entry of these lists hides some differences, or replaces the baseline. */
const HIDING_LISTS = ['ignore_messages', 'normalized_strings', 'alternate_expected_files'];

function hidingEntries({ text }: ScriptVersion): Set<string> {
  const config = child(parseYaml(text, []), 'comparison_config');
  const entriesIn = (node: Node | undefined, scope: string): string[] =>
    HIDING_LISTS.flatMap((key) => itemsOf(child(node, key)).map((item) => `${key}${scope} gains ${inputText(item)}`));
  const ofSessions = entriesOf(child(config, 'sessions')).flatMap(({ name, node }) =>
    entriesIn(node, ` of ${name.text}`),
  );
  return new Set([...entriesIn(config, ''), ...ofSessions]);
}

/** What an entry allows that no entry on the base allows for as long. */
function newlyAllowed({ tests, results, until, reason }: Allowance, before: readonly Allowance[]): string[] {
  const lastsAsLong = (old: Allowance): boolean =>
    old.until === undefined || (until !== undefined && until <= old.until);
  const wasAllowed = (test: string, result: string): boolean =>
    before.some(
      (old) => lastsAsLong(old) && old.results.includes(result) && old.tests.some(({ text }) => text === test),
    );
  const added = tests.map(({ text }) => text).filter((test) => results.some((result) => !wasAllowed(test, result)));
  const period = until ? ` until ${until}` : '';
  return added.length > 0
    ? [`allow now lets ${added.join(', ')} end as ${results.join(' or ')}${period}. Reason: ${reason}`]
    : [];
}

const FIELD_KEYS: [keyof Fields, string][] = [
  ['messages', 'compare_messages'],
  ['resultMessage', 'compare_result_message'],
  ['requests', 'compare_requests'],
  ['io', 'compare_io'],
];
const MESSAGE_TYPES = ['error', 'warning', 'info'];

function loosened(before: SessionSpec, now: SessionSpec, usual: Fields): string[] {
  const compares = ({ fields }: SessionSpec, field: keyof Fields): boolean => Boolean(fields[field] ?? usual[field]);
  const turnedOff = FIELD_KEYS.filter(([field]) => compares(before, field) && !compares(now, field));
  const conditionsOf = ({ conditions }: SessionSpec['alternates'][number]): string => describeConditions(conditions);
  const lostAlternates = before.alternates.filter(
    (old) => !now.alternates.map(conditionsOf).includes(conditionsOf(old)),
  );
  const dropped = (before.messageTypes ?? MESSAGE_TYPES).filter((type) => now.messageTypes?.includes(type) === false);
  return [
    ...now.allowances.flatMap((allowance) => newlyAllowed(allowance, before.allowances)),
    ...turnedOff.map(([, key]) => `${key} is turned off`),
    ...(dropped.length > 0 ? [`message_types no longer has ${dropped.join(' or ')}`] : []),
    ...(now.serverMayFail && !before.serverMayFail ? ['server_may_fail is turned on'] : []),
    ...lostAlternates.map(({ file }) => `alternate_expected_files no longer chooses ${basename(file.text)} as it did`),
    ...(before.expectsPass && !now.expectsPass ? ['expect: pass is removed'] : []),
  ];
}

/** A lone session is the same one under any name. */
export const counterpartOf = (name: string, { sessions }: Script, other: Script): SessionSpec | undefined =>
  sessions.find((session) => session.name === name) ??
  (sessions.length === 1 && other.sessions.length === 1 ? sessions[0] : undefined);

/** `usual` is what the inputs or flags compare. */
export function comparesLess(before: ScriptVersion, now: ScriptVersion, usual: Fields): string[] {
  const known = hidingEntries(before);
  const ofSessions = before.script.sessions.flatMap((old) => {
    const session = counterpartOf(old.name, now.script, before.script);
    return session ? loosened(old, session, usual) : `the session ${old.name} is removed`;
  });
  const added = [...hidingEntries(now)].filter((entry) => !known.has(entry));
  return [...new Set([...ofSessions, ...added])].map((change) => clip(change, 2000));
}
