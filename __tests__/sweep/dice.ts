import { createHash } from 'node:crypto';

/** Choices that follow from `seed` alone. */
export function diceOf(seed) {
  let throws = 0;
  const hex = () => createHash('sha256').update(`${seed} ${throws++}`).digest('hex');
  const below = (limit) => parseInt(hex().slice(0, 8), 16) % limit;
  const shuffled = (list) =>
    list
      .map((item) => [hex(), item])
      .sort(([a], [b]) => a.localeCompare(b))
      .map(([, item]) => item);
  return { hex, below, shuffled, pick: (list) => list[below(list.length)] };
}
