// What reports say of how one session was compared.
import type { Compared } from '../comparer/change-groups.js';
import type { Difference } from '../comparer/differences.js';
import { groupBy } from '../support/lists.js';
import { clip, plural } from '../support/text.js';
import { isAllNoise } from '../verdict/acceptance.js';
import type { SessionReport } from '../verdict/report.js';
import { nameOf } from './change-words.js';

export function baselineNote({ expectedFile, expectedReason, expectsPass, matched }: SessionReport): string {
  if (expectsPass)
    return `${matched === undefined ? 'was not checked against' : matched ? 'meets' : 'does not meet'} expect: pass`;
  const verb = matched === undefined ? 'was not compared with' : matched ? 'matches' : 'differs from';
  return `${verb} ${expectedFile}${expectedReason ? `, the alternate chosen because ${expectedReason}` : ''}`;
}

export const rulesIntro = (session: Compared): string =>
  `${isAllNoise(session) ? 'Every difference is' : 'Some of the differences are'} text that changes from run to run, which accepting does not cure. Add these lines to the end of normalized_strings, or run stabilize:`;

/** Says which known failures were let through in other words, and why. */
export function rewordingNotes(differences: readonly Difference[]): string[] {
  const reworded = differences.filter(({ kind, rewordedBecause }) => kind === 'drift' && rewordedBecause);
  return [...groupBy(reworded, ({ rewordedBecause = '' }) => rewordedBecause)].map(([reason, tests]) => {
    const ids = clip(tests.map(({ shortId, title }) => shortId || title).join(', '), 200);
    return `Reworded messages were allowed in ${plural(tests.length, 'known failure')} (${ids}), because ${reason}.`;
  });
}

/** What was kept out of the comparison, and why. */
export function exceptionsOf({ allowed = [], messagesLeftOut, bodiesLeftOut }: SessionReport): string[] {
  const entries = allowed.map(({ tests, reason, until }) => {
    const named = tests.slice(0, 3).map((test) => `${nameOf(test)} (${test.result})`);
    const more = tests.length > named.length ? ` and ${tests.length - named.length} more` : '';
    return `Allowed${until ? ` until ${until}` : ''}: ${named.join('; ')}${more}. Reason: ${reason}`;
  });
  const leftOut = messagesLeftOut
    ? [`Not compared: ${plural(messagesLeftOut, 'message')}, by message_types and ignore_messages.`]
    : [];
  const bodies =
    'Bodies of requests and replies are left out, since they may hold patient data. To show them, set report-bodies to true.';
  return [...entries, ...leftOut, ...(bodiesLeftOut ? [bodies] : [])];
}
