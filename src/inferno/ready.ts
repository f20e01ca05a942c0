import { Failure } from '../support/problem.js';
import { isTransientStatus, retry } from '../support/retry.js';
import { duration, now } from '../support/time.js';
import { isUntrusted, TRUST_ADVICE } from '../support/http/trust.js';
import { asRecord } from '../support/values.js';
import type { Inferno } from './client.js';
import { describeNetworkError, send, type Reply } from '../support/http/send.js';
import { describeReply } from './transport.js';

export const HOW_TO_START =
  'give kit, as in --kit us_core_test_kit@1.2.0, or keep one up with: inferno-regression serve --kit us_core_test_kit@1.2.0';

/** A gateway can answer wrongly for a moment while Inferno starts behind it. */
const WRONG_FOR_MS = 5000;

export function versionIn({ status, text }: Reply): string | undefined {
  const version = status === 200 ? asRecord(text)?.version : undefined;
  return typeof version === 'string' ? version : undefined;
}

async function findElsewhere(base: URL, signal?: AbortSignal): Promise<string | undefined> {
  for (const path of new Set([new URL('..', base).pathname, '/', '/suites/', '/inferno/'])) {
    if (path === base.pathname) continue;
    const reply = await send(new URL(`${path}api/version`, base), { timeoutMs: 2000, signal }).catch(() => undefined);
    if (reply && versionIn(reply)) return base.origin + path.slice(0, -1);
  }
  return undefined;
}

function wrongPlace(inferno: Inferno, reply: Reply, elsewhere?: string): Failure {
  const { location } = reply.headers;
  const denied = [401, 403, 407].includes(reply.status);
  let hint = 'Check the base path: a hosted Inferno is often under one, such as /suites.';
  if (elsewhere) hint = `The base path is wrong: Inferno answers at ${elsewhere}.`;
  else if (location) hint = `It redirects to ${String(location)}. Check the scheme and the base path.`;
  else if (denied) hint = 'It wants credentials, which the URL can hold as user:password@host.';
  return new Failure(`no Inferno API at ${inferno.url}: api/version gave ${describeReply(reply)}`, {
    hint,
    cause: 'inferno',
  });
}

/** Waits until Inferno answers, and gives its version. */
export async function waitUntilReady(
  inferno: Inferno,
  timeoutMs: number,
  {
    onWait,
    ifAbsent = `If none was starting, ${HOW_TO_START}`,
  }: { onWait?: (fault: string) => void; ifAbsent?: string } = {},
): Promise<string> {
  const { signal } = inferno.limits;
  const started = now();
  const left = (): number => timeoutMs - (now() - started);
  const ask = (): Promise<Reply> => {
    const stallMs = Math.max(500, Math.min(left(), 10_000, timeoutMs / 4));
    return send(new URL('api/version', inferno.base), { timeoutMs: stallMs, signal });
  };

  let wrongSince: number | undefined;
  const checkWrongReply = async (reply: Reply): Promise<void> => {
    const elsewhere = wrongSince === undefined ? await findElsewhere(inferno.base, signal) : undefined;
    wrongSince ??= now();
    if (elsewhere || now() - wrongSince > WRONG_FOR_MS || left() <= 0) throw wrongPlace(inferno, reply, elsewhere);
  };
  const checkAbsence = (fault: string, hasReplied: boolean): void => {
    wrongSince = undefined;
    if (!hasReplied && isUntrusted(fault))
      throw new Failure(`cannot trust Inferno at ${inferno.url}: ${fault}`, { hint: TRUST_ADVICE, cause: 'inferno' });
    if (left() > 0) return;
    const hint = `Check inferno-base-url, or raise ready-timeout. ${ifAbsent}`;
    throw new Failure(`Inferno at ${inferno.url} did not answer in ${duration(timeoutMs)}: ${fault}`, {
      hint,
      cause: 'inferno',
    });
  };

  const last = await retry(ask, {
    signal,
    async pauseAfter(outcome, tries) {
      const reply = 'value' in outcome ? outcome.value : undefined;
      if (reply && versionIn(reply)) return undefined;
      const fault = 'value' in outcome ? describeReply(outcome.value) : describeNetworkError(outcome.thrown);
      if (reply && !isTransientStatus(reply.status)) await checkWrongReply(reply);
      else checkAbsence(fault, reply !== undefined);
      if (tries === 1) onWait?.(fault);
      return Math.min(25 + (now() - started) / 10, 500, left());
    },
  });
  return versionIn(last) ?? '';
}
