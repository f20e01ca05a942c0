// What a reader must know before trusting a session that was judged.
import type { Session } from '../inferno/session.js';
import { isOptional } from '../inferno/tree.js';
import { runnableIdOf, type Result } from '../inferno/types.js';
import { clip, groupBy, oneLine } from '../support/values.js';

const NO_DATA = /resources (appear to be available|were found)/;

const brief = (text: string): string => clip(oneLine(text), 400);

export const configurationCautions = ({ configurationMessages }: Session): string[] =>
  configurationMessages
    .filter(({ type }) => type === 'error')
    .map(({ message }) => `The suite is not fully set up, so it may check less than it should: ${brief(message)}`);

/** Such a baseline holds little, and a check against it is green whatever breaks. */
export function skippedCautions(results: readonly Result[], { tree }: Session): string[] {
  const required = results.filter(
    (result) => result.test_id && result.result !== 'omit' && !isOptional(tree.byId(runnableIdOf(result))),
  );
  const reasons = required.filter(({ result }) => result === 'skip').map(({ result_message: words }) => words ?? '');
  if (2 * reasons.length <= required.length) return [];

  const withoutNames = (reason: string): string => reason.replace(/(?<= )[A-Z]\w+|`.*`|\W+$/g, '');
  const [[commonest = ''] = []] = [...groupBy(reasons, withoutNames).values()].sort((a, b) => b.length - a.length);
  const advice = NO_DATA.test(commonest)
    ? ' Your patients seem to have no data: check their ids, and load it before the tests.'
    : '';
  return [
    `${reasons.length} of ${required.length} required tests were skipped, so this baseline would guard little. The commonest reason: "${brief(commonest) || 'none given'}"${advice}`,
  ];
}

/** `changes` are the versions that differ from the baseline's. */
export const upgradeCautions = (changes: readonly string[]): string[] =>
  changes.length > 0
    ? [
        `The tests changed since the baseline was recorded: ${changes.join(', ')}. So these differences may not be your server's.`,
      ]
    : [];
