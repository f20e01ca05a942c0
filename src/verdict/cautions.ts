// What a reader must know before trusting a session that was judged.
import type { Cause } from '../diagnosis/causes/causes.js';
import type { Session } from '../inferno/session.js';
import { isOptional } from '../inferno/tree.js';
import { runnableIdOf, type Result } from '../inferno/types.js';
import { clip, oneLine } from '../support/text.js';

const brief = (text: string): string => clip(oneLine(text), 400);

export const configurationCautions = ({ configurationMessages }: Session): string[] =>
  configurationMessages
    .filter(({ type }) => type === 'error')
    .map(({ message }) => `The suite is not fully set up, so it may check less than it should: ${brief(message)}`);

/** Such a baseline holds little, and a check against it is green whatever breaks. */
export function skippedCautions(causes: readonly Cause[], results: readonly Result[], { tree }: Session): string[] {
  const required = results.filter(
    (result) => result.test_id && result.result !== 'omit' && !isOptional(tree.byId(runnableIdOf(result))),
  );
  const skipped = required.filter(({ result }) => result === 'skip');
  if (2 * skipped.length <= required.length) return [];

  const skipsIn = ({ members }: Cause): number => members.filter(({ test }) => test.result.result === 'skip').length;
  const [cause] = causes.toSorted((a, b) => skipsIn(b) - skipsIn(a));
  const commonest = cause?.example.summary;
  const advice =
    cause?.kind === 'data' ? ' Your patients have no such data: check their ids, and load it before the tests.' : '';
  return [
    `${skipped.length} of ${required.length} required tests were skipped, so this baseline would guard little. The commonest reason: "${brief(commonest?.text ?? '') || 'none given'}"${advice}`,
  ];
}

/** `changes` are the versions that differ from the baseline's. */
export const upgradeCautions = (changes: readonly string[]): string[] =>
  changes.length > 0
    ? [
        `The tests changed since the baseline was recorded: ${changes.join(', ')}. So these differences may come from that.`,
      ]
    : [];
