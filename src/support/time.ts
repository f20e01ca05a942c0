import { setTimeout } from 'node:timers/promises';

export const now = (): number => performance.now();

/** Node fires a longer timer at once. */
export const timerMs = (ms: number): number => Math.min(2 ** 31 - 1, Math.max(0, Math.ceil(ms)));

export const sleep = (ms: number, signal?: AbortSignal): Promise<void> =>
  setTimeout(timerMs(ms), undefined, { signal });

export function duration(ms: number): string {
  const seconds = Math.round(ms / 1000);
  if (seconds >= 120) return `${Math.floor(seconds / 60)} min ${seconds % 60} s`;
  return `${ms < 9950 ? (ms / 1000).toFixed(1) : seconds} s`;
}

/** How often the log says that something slow is still under way. */
export const PROGRESS_EVERY_MS = 15_000;
