// Which scripts run side by side, and in which order they start.
import { availableParallelism } from 'node:os';
import { defaultHeap, machineMebibytes } from '../launcher/kit/validator-environment.js';
import type { ParsedScript } from '../script/parse-script.js';
import { hasWaits, type Script } from '../script/script.js';
import { plural } from '../support/text.js';
import type { Settings } from './settings.js';

/** What Inferno's web process and our own need, and what each worker adds, in MiB. */
const MEMORY = { base: 1536, perScript: 600 };
/** With more, a run would slow down so much that its script's timeouts could end it. */
const SCRIPTS_PER_CORE = 4;
/** How many jobs one worker takes at once, unless it is set up otherwise. */
const SIDEKIQ_THREADS = 5;

const suitesIn = (script: Script | undefined): string[] => script?.sessions.map(({ suite }) => suite.text) ?? [];

export const waits = ({ script }: ParsedScript): boolean => script !== undefined && hasWaits(script);

/** Why two scripts may not run at the same time. */
export function conflictOf(a: ParsedScript, b: ParsedScript, { concurrency }: Settings): string | undefined {
  const [group, otherGroup] = [a.script?.waitGroup, b.script?.waitGroup];
  // Inferno resumes a wait by an identifier that any session may share, and that the API does not show.
  if (waits(a) && waits(b) && (!group || !otherGroup || group === otherGroup))
    return "both have waits, and could resume each other's tests";
  const shared = concurrency === 'auto' && suitesIn(a.script).find((suite) => suitesIn(b.script).includes(suite));
  return shared ? `both use the suite ${shared}, whose validator may not be safe for two callers at once` : undefined;
}

/** How many scripts may run at once. `auto` counts what the machine can hold, and what the conflicts allow. */
export function concurrencyOf(
  scripts: readonly ParsedScript[],
  settings: Settings,
  mebibytes = machineMebibytes(),
): number {
  const { concurrency, kit } = settings;
  if (concurrency !== 'auto') return Math.max(1, Math.min(concurrency, scripts.length));
  const suites = new Set(scripts.flatMap(({ script }) => suitesIn(script)));
  const startsValidator = kit !== undefined && process.env.FHIR_RESOURCE_VALIDATOR_URL === undefined;
  const heap = startsValidator ? parseInt(kit.validatorMemory ?? defaultHeap(suites.size, mebibytes)) : 0;
  const byMemory = Math.floor((mebibytes - heap - MEMORY.base) / MEMORY.perScript);
  const byWorkers = kit ? SCRIPTS_PER_CORE * availableParallelism() : SIDEKIQ_THREADS;
  return Math.max(1, Math.min(suites.size, scripts.length, byMemory, byWorkers));
}

/** Of an Inferno that we start. Each of several takes one job at a time, and a kit's own jobs need free ones while a test waits. */
export function workersFor(scripts: readonly ParsedScript[], concurrency: number, settings: Settings): number {
  if (settings.concurrency !== 'auto' || concurrency === 1 || scripts.length === 0) return 1;
  return concurrency + (scripts.some(waits) ? SIDEKIQ_THREADS - 1 : 0);
}

/** What `auto` chose, and why, when that is fewer than all. */
export function describeConcurrency(scripts: readonly ParsedScript[], concurrency: number): string {
  const suites = new Set(scripts.flatMap(({ script }) => suitesIn(script))).size;
  const limit =
    concurrency < suites
      ? "the machine's memory, its cores or Inferno's worker allow no more"
      : 'scripts that use the same suite run in turn';
  return `Running up to ${concurrency} of ${plural(scripts.length, 'script')} at once${concurrency < scripts.length ? `: ${limit}` : ''}`;
}
