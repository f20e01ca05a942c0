import { Pacer } from '../inferno/pacer.js';
import type { Session } from '../inferno/session.js';
import type { State } from '../inferno/watcher.js';
import { needsWait, type Token } from '../script/template.js';
import { now, sleep } from '../support/time.js';
import type { Context } from './context.js';
import { TimedOut } from './endings.js';
import { offers } from './tokens.js';

/** A suite endpoint stores a request only after it has replied. */
const REQUESTS_QUIET_MS = 25;

const isAtRest = ({ status }: State): boolean => status !== 'busy';

/** Waits until the session is at rest and `isReady`. One that stays at rest, unready, through the grace is left so. */
async function awaitReady(
  session: Session,
  isReady: (state: State) => Promise<boolean>,
  context: Context,
  timeoutMs: number,
): Promise<void> {
  let resting = { key: '', since: 0 };
  const accept = async (state: State): Promise<boolean> => {
    if (state.key !== resting.key) resting = { key: state.key, since: now() };
    return (
      isAtRest(state) &&
      (state.status !== 'waiting' || (await isReady(state)) || now() - resting.since > context.graceMs)
    );
  };
  if (!isAtRest(await session.watcher.until(context.inferno, accept, timeoutMs)))
    throw new TimedOut(session, timeoutMs, {});
}

async function awaitRequests({ watcher }: Session, { inferno, graceMs, signal }: Context): Promise<void> {
  const count = (): number | undefined => watcher.state.wait?.requests?.length;
  for (let seen, deadline = now() + graceMs; seen !== count() && now() < deadline;) {
    seen = count();
    await sleep(REQUESTS_QUIET_MS, signal);
    await watcher.until(inferno, isAtRest, deadline - now());
  }
}

/**
 * Scripts were tuned on a poll that left the other sessions seconds to catch up before each action. This gives them
 * that time, and longer to one whose wait or idleness the action needs.
 */
export async function catchUp(
  session: Session,
  needs: { tokens: Token[]; idle: boolean },
  context: Context,
  timeoutMs: number,
): Promise<void> {
  const tokens = needs.tokens.filter(needsWait);
  const isReady = async (state: State): Promise<boolean> =>
    !needs.idle && (await Promise.all(tokens.map((token) => offers(state, token)))).every(Boolean);
  const needsData = needs.tokens.some(({ kind }) => kind === 'session_data');
  if (needs.idle || needsData || tokens.length > 0) await awaitReady(session, isReady, context, timeoutMs);
  else await session.watcher.until(context.inferno, isAtRest, context.graceMs);
  await awaitRequests(session, context);
}

/**
 * Call this before a request, and its result after the reply. If the request goes to the endpoint of a waiting session,
 * that waits until Inferno has stored it: the next request may start a test that looks for it.
 */
export function expectStored(
  url: URL,
  sessions: readonly Session[],
  { inferno, graceMs, signal }: Context,
): () => Promise<void> {
  const receivers = sessions.filter(
    ({ tree, watcher }) => watcher.state.wait && url.pathname.includes(`/custom/${tree.root.id}/`),
  );
  const standing = (): string =>
    receivers.map(({ watcher: { state } }) => `${state.key} ${String(state.wait?.requests?.length)}`).join();
  const before = standing();

  return async () => {
    const pacer = new Pacer();
    // Some endpoints store nothing.
    for (const deadline = now() + graceMs; receivers.length > 0 && now() < deadline;) {
      await Promise.all(receivers.map(({ watcher }) => watcher.observe(inferno)));
      if (standing() !== before) return;
      await sleep(pacer.next({ key: '' }), signal);
    }
  };
}
