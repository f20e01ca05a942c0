import { unfolded } from '../../comparer/change-groups.js';
import type { Proposal } from '../../job/baselines/proposal.js';
import { nameOf, statusChange } from '../../report/change-words.js';
import { countKinds } from '../../report/counts.js';
import { passesLostByAccepting } from '../../report/summary/notes.js';
import { inert } from '../../support/log-text.js';
import { clip } from '../../support/text.js';

const MOST_LISTED = 100;

export const summaryOf = ({ present, session }: Proposal): string =>
  present === undefined ? 'a first baseline' : countKinds(unfolded(session)) || 'new results';

export const priceOf = (changes: Proposal[]): string[] =>
  [passesLostByAccepting(changes.map(({ session }) => session)) ?? []].flat();

export function commitMessage(changes: Proposal[], runIds: number[], askers: string[]): string {
  // The artifact's words must close no issue, mention nobody and skip no check.
  const harmless = (text: string): string => clip(inert(text).replace(/[#@[\]\s]+|GH-|:\/\//gi, ' '), 200);
  const blocks = changes.map((change) => {
    const lines = unfolded(change.session).map(
      (difference) => `- ${harmless(`${nameOf(difference)}: ${statusChange(difference) || 'other text'}`)}`,
    );
    const more = lines.length > MOST_LISTED ? [`- and ${lines.length - MOST_LISTED} more`] : [];
    return [`${harmless(change.path)}: ${summaryOf(change)}`, ...lines.slice(0, MOST_LISTED), ...more].join('\n');
  });
  return [
    `Accept the Inferno results of ${runIds.length > 1 ? 'runs' : 'run'} ${runIds.join(', ')}`,
    ...blocks,
    ...priceOf(changes),
    `Asked for by ${askers.join(' and ')}.`,
  ].join('\n\n');
}
