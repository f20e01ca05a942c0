import { hasWaits, type Script } from '../script/script.js';

const waits = (script?: Script): boolean => script !== undefined && hasWaits(script);

/** Inferno resumes a wait by an identifier that any session may share, and that the API does not show. */
export function mayCrossWaits(a?: Script, b?: Script): boolean {
  return waits(a) && waits(b) && (!a?.waitGroup || !b?.waitGroup || a.waitGroup === b.waitGroup);
}

/** Works on up to `limit` items at once, never on two that conflict. Results keep the items' order. */
export async function schedule<T, R>(
  items: T[],
  limit: number,
  conflict: (a: T, b: T) => boolean,
  work: (item: T) => Promise<R>,
): Promise<R[]> {
  const results = new Array<R>(items.length);
  const queue = items.map((item, index) => ({ item, index }));
  const running = new Map<T, Promise<void>>();
  while (queue.length > 0 || running.size > 0) {
    const at =
      running.size < limit
        ? queue.findIndex(({ item }) => ![...running.keys()].some((other) => conflict(item, other)))
        : -1;
    const [next] = at < 0 ? [] : queue.splice(at, 1);
    if (!next) await Promise.race(running.values());
    else {
      const finished = work(next.item).then((result) => {
        results[next.index] = result;
        running.delete(next.item);
      });
      running.set(next.item, finished);
    }
  }
  return results;
}
