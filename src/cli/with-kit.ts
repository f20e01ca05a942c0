import { once } from 'node:events';
import type { Inferno } from '../inferno/client.js';
import { READY_TIMEOUT_MS } from '../inferno/ready.js';
import type { KitOptions } from '../kit/kit.js';
import { announce, findServed, type Served } from '../kit/served.js';
import { readKitSettings } from '../kit/settings.js';
import { cancellationSignal, unlessAborted } from '../support/cancellation.js';
import type { Options } from '../support/options.js';
import { Failure } from '../support/problem.js';
import type { Handler } from './command-spec.js';
import { connect } from './connect.js';
import { FAILED, print, say } from './output.js';

/** With `onLine`, the kit must be one of its own. */
type Needs = Pick<KitOptions, 'suites' | 'onLine'>;

export interface StartedKit extends Served {
  /** Aborts on Ctrl-C. */
  readonly signal: AbortSignal;
}

/** Does `work` on the Inferno that `--kit` starts, or without that flag, on the one that is there. */
export async function withKit<T>(
  options: Options,
  needs: Needs,
  work: (inferno: Inferno, started?: StartedKit) => Promise<T>,
): Promise<T> {
  const inferno = connect(options);
  const settings = readKitSettings(options, inferno.base, process.cwd());
  if (!settings) return work(inferno);
  const signal = cancellationSignal(FAILED);
  const served = needs.onLine ? undefined : findServed(inferno.base, settings);
  if (served) return unlessAborted(work(inferno, { ...served, signal }), signal);

  const { Kit } = await import('../kit/kit.js');
  const readyTimeoutMs = options.ms('ready-timeout') ?? READY_TIMEOUT_MS;
  const kit = new Kit({ kit: settings, workingDirectory: process.cwd(), readyTimeoutMs, say, ...needs });
  try {
    const versions = await kit.start(inferno.with({ signal }));
    const started = { signal, versions, outline: kit.outline, folder: settings.folder, env: kit.env };
    return await unlessAborted(work(inferno.with({ crashOf: (run) => kit.crashOf(run) }), started), kit.failed);
  } finally {
    await kit.stop();
  }
}

export const serve: Handler = ({ options }) => {
  if (!options.word('kit'))
    throw new Failure('serve needs --kit', {
      hint: 'Give a folder with a Gemfile, or a gem such as us_core_test_kit.',
    });
  let isUp = false;
  const onLine = (part: string, line: string): void => {
    if (isUp) say(`${part} | ${line}`);
  };
  return withKit(options, { onLine }, async ({ url, base }, started) => {
    if (!started) return FAILED;
    const { signal, ...served } = started;
    process.once('exit', announce(base, served));
    isUp = true;
    print(`Inferno is at ${url}. Its sessions last until you press Ctrl-C.`);
    if (!signal.aborted) await once(signal, 'abort');
    isUp = false;
    return 0;
  });
};
