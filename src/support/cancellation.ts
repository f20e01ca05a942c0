import { duration, timerMs } from './time.js';

/** GitHub kills a cancelled step 7.5 s after its first signal. */
const EXIT_AFTER_MS = 7000;

/** Aborts on the first signal. The process then has a few seconds to tidy up, and exits with `exitCode` if it takes longer. */
export function cancellationSignal(exitCode: number): AbortSignal {
  const controller = new AbortController();
  const cancel = (): void => {
    if (controller.signal.aborted) return;
    setTimeout(() => process.exit(exitCode), EXIT_AFTER_MS).unref();
    controller.abort();
  };
  for (const name of ['SIGINT', 'SIGTERM', 'SIGHUP']) process.on(name, cancel);
  return controller.signal;
}

/** A signal that aborts `ms` after `signal`. */
export function delayed(signal: AbortSignal, ms: number): AbortSignal {
  const controller = new AbortController();
  const follow = (): unknown => setTimeout(controller.abort.bind(controller), ms).unref();
  if (signal.aborted) follow();
  else signal.addEventListener('abort', follow);
  return controller.signal;
}

/** Settles like `work`, or rejects when `signal` aborts first. */
export function unlessAborted<T>(work: Promise<T>, signal: AbortSignal): Promise<T> {
  return new Promise((resolve, reject) => {
    const abort = (): void => {
      reject(signal.reason as Error);
    };
    if (signal.aborted) abort();
    signal.addEventListener('abort', abort);
    void work.then(resolve, reject).finally(() => {
      signal.removeEventListener('abort', abort);
    });
  });
}

/** Exits once the output is through, whatever sockets and timers libraries have left. */
export function exitAfterOutput(code: number): void {
  process.exitCode = code;
  process.stderr.write('', () => process.stdout.write('', () => process.exit()));
}

export class TimeLimitError extends Error {}

/** Gives `work` a signal that aborts after `ms` or with `signal`, and rejects then even if the work takes no notice. */
export async function withTimeLimit<T>(
  ms: number,
  signal: AbortSignal | undefined,
  work: (signal: AbortSignal) => Promise<T>,
): Promise<T> {
  signal?.throwIfAborted();
  const limit = AbortSignal.timeout(timerMs(ms));
  const either = signal ? AbortSignal.any([signal, limit]) : limit;
  try {
    return await unlessAborted(work(either), either);
  } catch (thrown) {
    throw thrown === limit.reason ? new TimeLimitError(`no full reply in ${duration(ms)}`) : thrown;
  }
}
