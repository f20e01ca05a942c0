/** Things that are made when first needed, and ended together. */
export class Disposables {
  private readonly made = new Map<unknown, unknown>();
  private readonly endings: (() => Promise<unknown>)[] = [];

  /** What `make` gave when it was first passed here. */
  of<T>(make: (disposables: Disposables) => T): T {
    if (!this.made.has(make)) this.made.set(make, make(this));
    return this.made.get(make) as T;
  }

  atEnd(ending: () => Promise<unknown>): void {
    this.endings.push(ending);
  }

  async end(): Promise<void> {
    await Promise.allSettled(this.endings.splice(0).map((ending) => ending()));
  }
}
