import { learnFields } from '../../inferno/learn-secrets.js';
import { statusesOf } from '../../script/actions/http.js';
import { child, itemsOf, textOf, type Node } from '../../script/node.js';
import { savesOf } from '../../script/saves.js';
import { fileOf } from '../../script/script.js';
import { collecting, type Problem } from '../../support/problem.js';
import type { ActionContext, AfterAction } from '../context.js';
import { delayOf } from '../delay.js';
import { BrokeOff } from '../endings.js';
import { whyUnconfirmed } from '../http/confirm-write.js';
import { jobState, rememberJob, wordsOfJob } from '../http/jobs.js';
import { describeRequest, readRequest, type Request } from '../http/request.js';
import { resendThrottled } from '../http/resend.js';
import { saveValues, severalMatches } from '../http/save.js';
import { sendRequest, startOf, type Answer } from '../http/send.js';
import { awaitAnswer } from '../http/wait.js';

const lastAnswer = (): { answer?: Answer } => ({});

/** Only `wait` repeats a request: a second visit could resume a later wait of Inferno's. */
async function perform(node: Node, request: Request, actionContext: ActionContext): Promise<void> {
  const { context, log, perScript, entry } = actionContext;
  const follows = textOf(node, 'follow_redirects')?.text.toLowerCase() !== 'false';
  const [wanted, saves, wait] = [statusesOf(node), savesOf(node), textOf(node, 'wait')];
  const isExpected = ({ reply: { status } }: Answer): boolean =>
    wanted.length > 0 ? wanted.includes(status) : status < (follows ? 300 : 400);
  const send = async (asked: Request, timeoutMs: number): Promise<Answer> => {
    const sent = await sendRequest(asked, { at: node.at, follows, timeoutMs }, actionContext);
    const answer = entry ? await resendThrottled(sent, node.at, actionContext) : sent;
    rememberJob(answer, actionContext);
    learnFields(log.secrets, 'reply', answer.reply.text);
    return answer;
  };
  const save = (answer: Answer): void => {
    saveValues(saves, { ...answer.reply, url: answer.request.url, quote: answer.quote }, actionContext);
  };
  const lackIn = (answer: Answer): string | undefined => {
    const problems: Problem[] = [];
    collecting(problems, () => {
      save(answer);
    });
    return problems[0]?.message;
  };
  const wantsAccepted = wanted.includes(202) || saves.some(({ header = '' }) => /location$/i.test(header));

  const answer = await (wait
    ? awaitAnswer(
        request,
        { at: node.at, waitMs: Number(wait.text) * 1000, send, isExpected, lackIn, wantsAccepted },
        actionContext,
      )
    : send(request, context.inferno.limits.budgetMs));
  perScript.of(lastAnswer).answer = answer;
  const isMeant = answer.reply.status >= 400 && isExpected(answer);
  if ((entry ?? wait) && !isMeant && jobState(answer, actionContext) === 'failed')
    throw new BrokeOff(`the job failed: ${describeRequest(answer.request)} answered ${answer.reply.status}`, {
      ...node.at,
      hint: wordsOfJob(answer),
    });
  if (!isExpected(answer)) {
    const expected = wanted.length > 0 ? `, not ${wanted.join(' or ')}` : '';
    const hint = [
      answer.request !== request && `It was redirected there from ${describeRequest(request)}`,
      startOf(answer),
    ];
    throw new BrokeOff(`${describeRequest(answer.request)} answered ${answer.reply.status}${expected}`, {
      ...node.at,
      hint: hint.filter(Boolean).join('\n') || undefined,
    });
  }
  const hidden = entry && whyUnconfirmed(answer, wanted, 'anything');
  const body = child(node, 'body');
  const file = body && fileOf(body);
  if (hidden) throw new BrokeOff(`${file ? `${file}: ` : ''}${hidden.message}`, { ...node.at, hint: hidden.hint });
  save(answer);
  for (const problem of severalMatches(saves, answer.reply.text)) actionContext.warn(problem);
}

export async function sendRequests(list: Node, actionContext: ActionContext): Promise<void> {
  for (const node of itemsOf(list)) {
    await delayOf(node, actionContext.context.signal);
    await perform(node, readRequest(node, actionContext), actionContext);
  }
}

/** What the script's last request led to. */
export function describeLastAnswer({ perScript }: AfterAction): string | undefined {
  const { answer } = perScript.of(lastAnswer);
  return answer && `${describeRequest(answer.request)} answered ${answer.reply.status}: ${startOf(answer)}`;
}
