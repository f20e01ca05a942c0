import { totalmem } from 'node:os';

const MEBIBYTE = 2 ** 20;

export const machineMebibytes = (): number => Math.min(totalmem(), process.constrainedMemory() || Infinity) / MEBIBYTE;

/**
 * Left alone, the validator takes 79% of the machine. Each suite's guides keep about a gigabyte alive, and Inferno and
 * the server under test need the other half of the machine.
 */
export function defaultHeap(suites: number, machine = machineMebibytes()): string {
  const wanted = Math.max(3072, 1024 + 1280 * suites);
  return `${Math.round(Math.min(wanted, Math.max(1536, machine / 2)))}m`;
}

/** The variables that bound the heap and name a proxy. `own` are those of a compose file, whose bound only `given` replaces. */
export function validatorEnvironment(
  given: string | undefined,
  suites: number,
  proxyOptions: readonly string[],
  own: Partial<Record<string, string>> = {},
): Record<string, string> {
  const { JAVA_TOOL_OPTIONS: options = '', VALIDATION_SERVICE_ENGINE_RELOAD_THRESHOLD: threshold } = own;
  const isBound = given === undefined && options.includes('-Xmx');
  const heap = isBound ? [] : [`-Xmx${given ?? defaultHeap(suites)}`];
  const proxy = options.includes('.proxyHost=') ? [] : proxyOptions;
  return {
    JAVA_TOOL_OPTIONS: [options, ...heap, ...proxy].join(' ').trim(),
    // By default it drops every loaded guide once less than 250 MB are free.
    VALIDATION_SERVICE_ENGINE_RELOAD_THRESHOLD: threshold ?? '10000000',
  };
}
