// Decides the order of the writes, and which of them can share a batch. It reads no file and sends nothing.
import { groupBy } from '../../../support/lists.js';
import type { Catalog } from './catalog.js';
import type { Resource, Write } from './writes.js';

export interface Step {
  readonly write: Write;
  /** The steps that must be done first. */
  readonly after: readonly Step[];
  /** The file whose turn it is. What that file refers to is written in its turn. */
  readonly turn: string;
  /** In a cycle, a resource is first written without the references that point ahead. This step adds them. */
  readonly completes?: boolean;
}

/** For each write: those that it refers to, and the one before it that writes the same resource. */
function prerequisites(writes: readonly Write[], catalog: Catalog): Map<Write, Write[]> {
  const lastWrites = new Map<Resource, Write>();
  const needs = new Map<Write, Write[]>();
  for (const write of writes) {
    const own = new Set(write.resources.map((resource) => catalog.firstCopyOf(resource)));
    const targets = write.resources.flatMap((resource) => resource.targets);
    const referred = targets.flatMap((target) => catalog.find(target, write) ?? []);
    // A server resolves the references within a Bundle that is posted.
    const outside = write.posts ? referred.filter((resource) => !own.has(resource)) : referred;
    const earlier = [...own].flatMap((resource) => lastWrites.get(resource) ?? []);
    needs.set(write, [...new Set([...earlier, ...outside.map((resource) => catalog.writeOf(resource))])]);
    for (const resource of own) lastWrites.set(resource, write);
  }
  return needs;
}

/** The order of the files, except that whatever a write refers to goes before it. */
export function planSteps(writes: readonly Write[], catalog: Catalog): Step[] {
  const needs = prerequisites(writes, catalog);
  const steps = new Map<Write, Step>();
  const seen = new Set<Write>();
  const incomplete: Write[] = [];
  const stepsBefore = (write: Write): Step[] => needs.get(write)?.flatMap((needed) => steps.get(needed) ?? []) ?? [];

  // A depth-first search with a stack of its own, since a chain of references can be very long.
  for (const root of writes) {
    if (seen.has(root)) continue;
    seen.add(root);
    const path = [{ write: root, next: 0 }];
    for (let top = path.at(-1); top; top = path.at(-1)) {
      const { write } = top;
      const needed = needs.get(write)?.[top.next++];
      if (needed && !seen.has(needed)) {
        seen.add(needed);
        path.push({ write: needed, next: 0 });
      }
      if (needed) continue;
      const after = stepsBefore(write);
      if (!write.posts && after.length !== needs.get(write)?.length) incomplete.push(write);
      steps.set(write, { write, after, turn: root.file });
      path.pop();
    }
  }

  // A later copy replaces the resource whole, so only the last one is completed.
  const firstCopy = ({ resources: [resource] }: Write): Resource | undefined =>
    resource && catalog.firstCopyOf(resource);
  const replacing = writes.filter(({ posts, resources: [resource] }) => !posts && !resource?.condition);
  const lastCopies = new Map(replacing.map((write) => [firstCopy(write), write]));
  const completions = incomplete
    .filter((write) => (lastCopies.get(firstCopy(write)) ?? write) === write)
    .map((write) => ({
      write,
      after: [...stepsBefore(write), steps.get(write) ?? []].flat(),
      turn: '',
      completes: true,
    }));
  return [...steps.values(), ...completions];
}

/** Within a turn, the steps that need nothing go first, then those that need only them, and so on. */
function byDepth(turn: readonly Step[]): Step[] {
  const depths = new Map<Step, number>();
  for (const step of turn)
    depths.set(step, 1 + step.after.reduce((deepest, before) => Math.max(deepest, depths.get(before) ?? 0), 0));
  return turn.toSorted((a, b) => (depths.get(a) ?? 0) - (depths.get(b) ?? 0));
}

export interface BatchLimits {
  readonly entries: number;
  readonly bytes: number;
  readonly sizeOf: (write: Write) => number;
}

/** A server may do a batch's entries in any order, so none of them needs another. A Bundle that is posted goes alone. */
export function planBatches(steps: readonly Step[], limits: BatchLimits): Step[][] {
  const batches: Set<Step>[] = [];
  let open: { steps: Set<Step>; bytes: number } | undefined;
  for (const step of [...groupBy(steps, ({ turn }) => turn).values()].flatMap(byDepth)) {
    const size = limits.sizeOf(step.write);
    const isFull = open && (open.steps.size >= limits.entries || open.bytes + size > limits.bytes);
    if (!open || isFull || step.write.posts || step.after.some((before) => open?.steps.has(before))) {
      open = { steps: new Set(), bytes: 0 };
      batches.push(open.steps);
    }
    open.steps.add(step);
    open.bytes += size;
    if (step.write.posts) open = undefined;
  }
  return batches.map((batch) => [...batch]);
}
