/** Inferno mostly builds an id from its parent's. That is all that is known of a test which no suite lists. */
const parentBySpelling = (id: string): string | undefined =>
  id.includes('-') ? id.slice(0, id.lastIndexOf('-')) : undefined;

/** What lies under what, by id. */
export class Lineage {
  constructor(private readonly parents: ReadonlyMap<string, string | undefined> = new Map()) {}

  /** The outermost first. */
  above(id: string): string[] {
    const ids: string[] = [];
    // A report may come from a fork, and name its parents in a circle.
    for (let next = this.parentOf(id); next !== undefined && !ids.includes(next); next = this.parentOf(next))
      ids.unshift(next);
    return ids;
  }

  /** A runnable is under itself. */
  isUnder(id: string, group: string): boolean {
    return id === group || this.above(id).includes(group);
  }

  /** The nearest of `ids` above it, or `''`. */
  parentAmong(id: string, ids: { has(id: string): boolean }): string {
    return this.above(id).findLast((parent) => ids.has(parent)) ?? '';
  }

  private parentOf(id: string): string | undefined {
    return this.parents.has(id) ? this.parents.get(id) : parentBySpelling(id);
  }
}
