import { child, inputText, itemsOf, textOf, type Node } from '../../script/node.js';
import { savesOf } from '../../script/saves.js';
import { learnCredentials, learnFields } from '../../secrets/learn.js';
import type { Secrets } from '../../secrets/secrets.js';
import { duration, now, sleep } from '../../support/time.js';
import type { ActionContext } from '../context.js';
import { BrokeOff, Unanswered } from '../endings.js';
import { describe, readRequest, type Request } from '../http/request.js';
import { saveValues } from '../http/save.js';
import { sendRequest, type Answer } from '../http/send.js';

const PROGRESS_EVERY_MS = 15_000;

const lastAnswer = (): { answer?: Answer } => ({});

/** A secret that this cut splits is far beyond the part that is shown. */
const startOf = ({ reply }: Answer, secrets: Secrets): string =>
  secrets.excerpt(reply.text.slice(0, 100_000).trim(), 500);

interface Plan {
  readonly node: Node;
  readonly request: Request;
  readonly send: (timeoutMs: number) => Promise<Answer>;
  readonly isExpected: (answer: Answer) => boolean;
}

/** Repeats a request until it answers as expected. */
async function awaitAnswer(
  { node, request, send, isExpected }: Plan,
  waitMs: number,
  { context, log }: ActionContext,
): Promise<Answer> {
  const started = now();
  let said = { words: '', at: started };
  for (;;) {
    const timeoutMs = Math.min(context.inferno.limits.budgetMs, Math.max(2000, started + waitMs - now()));
    const outcome = await send(timeoutMs).catch((thrown: unknown) => {
      if (thrown instanceof Unanswered) return thrown.reason;
      throw thrown;
    });
    if (typeof outcome !== 'string' && isExpected(outcome)) return outcome;

    const words = typeof outcome === 'string' ? `got no reply (${outcome})` : `answered ${outcome.reply.status}`;
    const waited = now() - started;
    if (waited >= waitMs) {
      const reply = typeof outcome !== 'string' && context.reportBodies && startOf(outcome, log.secrets);
      const hint = [reply, "Check the URL and the server's own log. If it is only slow to start, raise wait."];
      throw new BrokeOff(
        `${describe(request)} still ${words} after ${duration(waitMs)}, so the server was not judged`,
        {
          ...node.at,
          hint: hint.filter(Boolean).join('\n'),
          cause: 'server',
        },
      );
    }
    if (words !== said.words || now() - said.at > PROGRESS_EVERY_MS) {
      log.write(`  waiting: it ${words}, ${duration(waited)} of ${duration(waitMs)}`);
      said = { words, at: now() };
    }
    await sleep(Math.min(100 + waited / 5, 2000, waitMs - waited), context.signal);
  }
}

/** Only `wait` repeats a request: a second visit could resume a later wait of Inferno's. */
async function perform(node: Node, actionContext: ActionContext): Promise<void> {
  const { context, log, perScript } = actionContext;
  const request = readRequest(node, actionContext);
  learnCredentials(
    log.secrets,
    request.url.href,
    Object.entries(request.headers).map(([name, value]) => ({ name, value })),
  );
  const follows = textOf(node, 'follow_redirects')?.text.toLowerCase() !== 'false';
  const wanted = itemsOf(child(node, 'expect_status')).map((item) => Number(inputText(item)));
  const isExpected = ({ reply: { status } }: Answer): boolean =>
    wanted.length > 0 ? wanted.includes(status) : status < (follows ? 300 : 400);
  const send = async (timeoutMs: number): Promise<Answer> => {
    const answer = await sendRequest(request, { at: node.at, follows, timeoutMs }, actionContext);
    learnFields(log.secrets, 'reply', answer.reply.text);
    return answer;
  };

  const wait = textOf(node, 'wait');
  const answer = await (wait
    ? awaitAnswer({ node, request, send, isExpected }, Number(wait.text) * 1000, actionContext)
    : send(context.inferno.limits.budgetMs));
  perScript.of(lastAnswer).answer = answer;
  if (!isExpected(answer)) {
    const expected = wanted.length > 0 ? `, not ${wanted.join(' or ')}` : '';
    const hint = [
      answer.request !== request && `It was redirected there from ${describe(request)}`,
      startOf(answer, log.secrets),
    ];
    throw new BrokeOff(`${describe(answer.request)} answered ${answer.reply.status}${expected}`, {
      ...node.at,
      hint: hint.filter(Boolean).join('\n') || undefined,
    });
  }
  saveValues(savesOf(node), answer.reply, actionContext);
}

export async function sendRequests(node: Node, actionContext: ActionContext): Promise<void> {
  for (const request of itemsOf(node)) await perform(request, actionContext);
}

/** What the script's last request led to. */
export function describeLastAnswer({ perScript, log }: Pick<ActionContext, 'perScript' | 'log'>): string | undefined {
  const { answer } = perScript.of(lastAnswer);
  return answer && `${describe(answer.request)} answered ${answer.reply.status}: ${startOf(answer, log.secrets)}`;
}
