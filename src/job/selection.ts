// What a partial run is for.
import type { Selection } from '../orchestrator/context.js';
import { error, type Problem } from '../support/problem.js';
import type { ScriptReport } from '../verdict/report.js';

export interface Chosen {
  /** For every script. */
  readonly only: readonly string[];
  /** By script. */
  readonly failed?: ReadonlyMap<string, readonly string[]>;
  /** By script: the groups that, as its last whole run showed, cannot run alone. */
  readonly dependent?: ReadonlyMap<string, ReadonlySet<string>>;
}

export const selectionOf = ({ only, failed, dependent }: Chosen): Selection => ({
  needsEarlierTests: (path, id) => dependent?.get(path)?.has(id) ?? false,
  idsFor: (path) => [...only, ...(failed?.get(path) ?? [])],
  found: new Set(),
});

/** What was asked for and did not run must not look like a pass. */
export function unmetChoices({ only, failed }: Chosen, { found }: Selection, ran: readonly ScriptReport[]): Problem[] {
  // A script that opened no session has failed already, and may well hold them.
  if (ran.some(({ sessions }) => sessions.length === 0)) return [];
  const hint = 'Give the short or full id of a test or group, such as 2.19, inside what a start_run step runs.';
  const unknown = only.filter((id) => !found.has(id)).map((id) => error(`no script runs "${id}"`, { hint }));
  const none = error('none of the tests that got worse is in these scripts', {
    hint: [...(failed?.keys() ?? [])].join('\n'),
  });
  return unknown.length === 0 && ran.length === 0 ? [none] : unknown;
}
