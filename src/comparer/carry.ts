import { Lineage } from '../inferno/lineage.js';
import { byRunnable, type StoredResult } from '../inferno/types.js';
import { groupBy } from '../support/lists.js';
import { compare, isAligned, type Comparison, type Row } from './compare.js';
import { comparedItems, type Item } from './items.js';
import { mergeItems } from './propose.js';

/** The other file's result with the same change, unless it had another value where the change is. */
function carried(
  change: Row,
  other: StoredResult | undefined,
  { options, show }: Comparison,
): StoredResult | undefined | 'left' {
  const { expected: old, actual } = change;
  const isSame = (result: StoredResult | undefined): boolean =>
    result && other ? compare([result], [other], options).matched : result === other;
  if (isSame(actual)) return other;
  if (!old || !actual || !other) return isSame(old) ? actual : 'left';
  if (other.result !== old.result) return 'left';

  const entry = { ...other, result: actual.result };
  for (const { part, removed, added } of change.parts.filter((alignment) => !isAligned(alignment))) {
    const [present, wanted] = [comparedItems(other, part), comparedItems(actual, part)];
    const shown = show([...present, ...removed, ...wanted].map(({ text }) => text));
    const keyOf = ({ tag, text }: Item): string => `${tag} ${shown.get(text) ?? ''}`;
    const free = groupBy(present, keyOf);
    const gone = removed.flatMap((item) => free.get(keyOf(item))?.pop() ?? []);
    // The other file may have some of the new items already.
    const room = groupBy(wanted, keyOf);
    for (const [key, kept] of free) room.get(key)?.splice(0, kept.length);
    const lacking = added.filter((item) => room.get(keyOf(item))?.pop());
    const items = mergeItems({ expected: present, removed: gone, added: lacking }).map(({ whole }) => whole);
    if (gone.length < removed.length || (part === 'result_message' && items.length > 1)) return 'left';
    Object.assign(entry, { [part]: part === 'result_message' ? items[0] : items });
  }
  return entry;
}

/** Makes the changes from one expected file to its successor in another file too. `left` has the ids of those it could not. */
export function carryOver(
  changes: Comparison,
  other: readonly StoredResult[],
  lineage = new Lineage(),
): { results: StoredResult[]; left: string[] } {
  const results = byRunnable(other);
  const left: string[] = [];
  const hasOtherTests = (group: string): boolean =>
    changes.rows.some(
      ({ id, actual }) => id !== group && lineage.isUnder(id, group) && actual?.result !== results.get(id)?.result,
    );

  const depthOf = ({ id }: Row): number => lineage.above(id).length;
  // Innermost first: a group's status is carried only if its tests now stand as in the accepted file.
  for (const change of changes.rows.filter(({ same }) => !same).sort((a, b) => depthOf(b) - depthOf(a))) {
    const { id, expected, actual } = change;
    const entry = carried(change, results.get(id), changes);
    if (entry === results.get(id)) continue;
    if (entry === 'left' || (expected?.result !== actual?.result && hasOtherTests(id))) left.push(id);
    else if (entry) results.set(id, entry);
    else results.delete(id);
  }
  return { results: [...results.values()], left };
}
