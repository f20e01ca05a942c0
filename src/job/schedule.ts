interface Rules<T> {
  /** How many items may be worked on at once. */
  readonly limit: number;
  /** Why two items may not be worked on at once. */
  readonly conflict: (a: T, b: T) => string | undefined;
  /** With a limit above 1, the costliest start first. */
  readonly costOf: (item: T) => number;
  /** It is told once of each item that a conflict holds back while there is room. */
  readonly onHeldBack: (item: T, by: T, why: string) => void;
}

/** Results keep the items' order. */
export async function schedule<T, R>(
  items: readonly T[],
  rules: Rules<T>,
  work: (item: T) => Promise<R>,
): Promise<R[]> {
  const { limit, conflict, costOf, onHeldBack } = rules;
  const queue = limit > 1 ? items.toSorted((a, b) => costOf(b) - costOf(a)) : [...items];
  const [results, running, heldBack] = [new Map<T, R>(), new Map<T, Promise<void>>(), new Set<T>()];

  const canStart = (item: T): boolean => {
    const other = [...running.keys()].find((own) => conflict(item, own));
    if (other !== undefined && !heldBack.has(item)) onHeldBack(item, other, conflict(item, other) ?? '');
    if (other !== undefined) heldBack.add(item);
    return other === undefined;
  };
  while (queue.length > 0 || running.size > 0) {
    const index = running.size < limit ? queue.findIndex(canStart) : -1;
    const [next] = index < 0 ? [] : queue.splice(index, 1);
    if (next === undefined) await Promise.race(running.values());
    else {
      const finished = work(next).then((result) => {
        results.set(next, result);
        running.delete(next);
      });
      running.set(next, finished);
    }
  }
  return items.map((item) => results.get(item) as R);
}
