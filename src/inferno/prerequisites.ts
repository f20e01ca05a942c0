// What must run before a test or group, as far as the suite declares it.
import { ancestors, family, type Runnable } from './tree.js';

export const isWithin = (inner: Runnable, outer: Runnable): boolean =>
  inner === outer || ancestors(inner).includes(outer);

/** The smallest thing worth running for it. A test works on what the tests before it in its group found. */
export function unitOf(runnable: Runnable): Runnable {
  const candidates = [runnable, ...ancestors(runnable)];
  return candidates.find(({ kind, userRunnable }) => kind !== 'test' && userRunnable) ?? runnable;
}

/** No test of `whole` comes before it. */
export const comesFirst = (runnable: Runnable, whole: Runnable): boolean =>
  runnable === whole || (runnable.parent?.children[0] === runnable && comesFirst(runnable.parent, whole));

/** Those of `all` that are among the `wanted`, and not within another of them. */
export const outermost = (all: readonly Runnable[], wanted: ReadonlySet<Runnable>): Runnable[] =>
  all.filter((runnable) => wanted.has(runnable) && !ancestors(runnable).some((above) => wanted.has(above)));

/** The units, and the earlier groups of `whole` whose outputs are their inputs, in the suite's order. */
export function withProviders(units: readonly Runnable[], whole: Runnable, all = family(whole)): Runnable[] {
  const needed = new Set(units);
  // A set is iterated to its end, so the providers of each one added are found too.
  for (const unit of needed) {
    const inputs = new Set(family(unit).flatMap((own) => own.inputs.map(({ name }) => name)));
    const earlier = all.slice(0, all.indexOf(unit)).filter(({ kind }) => kind === 'test');
    for (const test of earlier.filter(({ outputs }) => outputs.some(({ name }) => inputs.has(name))))
      needed.add(isWithin(unitOf(test), whole) ? unitOf(test) : whole);
  }
  return outermost(all, needed);
}
