import { once } from 'node:events';
import type { Inferno } from '../inferno/client.js';
import type { Versions } from '../inferno/versions.js';
import { Kit, type KitOptions } from '../launcher/kit/kit.js';
import { fingerprintOf } from '../launcher/kit/own-code.js';
import { announce, findServed, RELOAD_SIGNAL, type Served } from '../launcher/kit/served.js';
import { readKitSettings } from '../launcher/kit/settings.js';
import { cancellationSignal, unlessAborted } from '../support/cancellation.js';
import type { Options } from '../support/options.js';
import { Failure, toProblem } from '../support/problem.js';
import type { Handler } from './command-spec.js';
import { connect } from './connect.js';
import { FAILED, print, say } from './output.js';

/** With `onLine`, the kit must be one of its own. */
type Needs = Pick<KitOptions, 'suites' | 'onLine'>;

export interface StartedKit extends Served {
  /** Aborts on Ctrl-C. */
  readonly signal: AbortSignal;
  /** Loads a folder's code again. Absent when `serve` keeps the kit up. */
  readonly reload?: () => Promise<Served>;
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
  const served = needs.onLine ? undefined : await findServed(inferno.base, settings, say);
  if (served) return unlessAborted(work(inferno, { ...served, signal }), signal);

  const readyTimeoutMs = options.ms('ready-timeout');
  const kit = new Kit({ kit: settings, workingDirectory: process.cwd(), readyTimeoutMs, say, ...needs });
  try {
    const { folder } = settings;
    const stateOfFiles = async () => ({
      loadedAt: Date.now(),
      fingerprint: folder === undefined ? undefined : await fingerprintOf(folder),
    });
    const stateOfKit = (versions: Versions) => ({
      versions,
      folder,
      outline: kit.outline,
      env: kit.env,
      raisedErrorsFile: kit.raisedErrorsFile,
    });
    const client = inferno.with({ signal });
    const firstFiles = await stateOfFiles();
    const first = stateOfKit(await kit.start(client));
    const reload = async (): Promise<Served> => {
      const files = await stateOfFiles();
      try {
        return { ...stateOfKit(await kit.reload(client)), ...files };
      } catch (thrown) {
        if (kit.failed.aborted || signal.aborted) throw thrown;
        const { message, hint } = toProblem(thrown);
        say(`${message}\nThe next run loads it again, if its files have changed.`);
        return { ...first, ...files, loadFailure: { message, hint } };
      }
    };
    const started = { ...first, ...firstFiles, signal, reload };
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
    const { signal, reload, ...served } = started;
    // A second run may ask while the kit is loading, and a signal with no listener would end us.
    process.on(RELOAD_SIGNAL, () => undefined);
    process.once('exit', announce(base, served));
    isUp = true;
    print(`Inferno is at ${url}. Its sessions last until you press Ctrl-C.`);
    try {
      while (!signal.aborted) {
        await once(process, RELOAD_SIGNAL, { signal });
        announce(base, (await reload?.()) ?? served);
      }
    } catch (thrown) {
      if (!signal.aborted) throw thrown;
    }
    isUp = false;
    return 0;
  });
};
