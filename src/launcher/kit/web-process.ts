// Waits for the web process of an Inferno that we started.
import type { Inferno } from '../../inferno/client.js';
import { versionIn } from '../../inferno/ready.js';
import { send, type Reply } from '../../support/http/send.js';
import type { Failure } from '../../support/problem.js';
import { clip } from '../../support/text.js';
import { duration } from '../../support/time.js';
import type { Processes } from './processes.js';
import type { KitSettings } from './settings.js';

/** ActiveSupport passes this keyword to the gem json, whose version 3 refuses it. */
const JSON_3 = 'quirks_mode';

function broken({ status, text }: Reply, processes: Processes, { folder }: KitSettings): Failure {
  const [firstLine = ''] = text.trim().split('\n');
  const remedy =
    folder === undefined
      ? 'Add a json before 3 as one more line of kit, such as json@2.9.1.'
      : `Add gem 'json', '< 3' to the kit's Gemfile. If it has a Gemfile.lock, then run: bundle update json`;
  const isJson3 = `${text}${processes.logs.get('web')?.last(100) ?? ''}`.includes(JSON_3);
  const advice = isJson3
    ? `Inferno does not work with version 3 of the gem json. ${remedy}`
    : "Fix that in the kit's code, its config.ru or its gems.";
  return processes.blame(
    'web',
    `the kit's Inferno is broken: it answers ${status} to api/version: ${clip(firstLine, 300)}`,
    advice,
  );
}

/** Gives Inferno's version. It listens only once the kit is loaded, so waiting cannot cure a wrong answer. */
export async function awaitWebProcess(
  { base, limits }: Inferno,
  processes: Processes,
  limitMs: number,
  kit: KitSettings,
): Promise<string> {
  let version: string | undefined;
  const answers = async (): Promise<boolean> => {
    const reply = await send(new URL('api/version', base), { timeoutMs: 10_000, signal: limits.signal }).catch(
      () => undefined,
    );
    version = reply && versionIn(reply);
    if (reply && !version) throw broken(reply, processes, kit);
    return version !== undefined;
  };
  const late = (): Failure =>
    processes.blame(
      'web',
      `Inferno's web process did not answer in ${duration(limitMs)}`,
      'If it is only slow, raise ready-timeout.',
    );
  await processes.until(answers, limitMs, late);
  return version ?? '';
}
