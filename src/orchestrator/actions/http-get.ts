import { learnCredentials } from '../../inferno/request-secrets.js';
import { inputText, type Node } from '../../script/node.js';
import { fillTemplate } from '../../script/template.js';
import { describeNetworkError, send } from '../../support/http/send.js';
import { httpUrl } from '../../support/http/urls.js';
import { warning } from '../../support/problem.js';
import type { ActionContext } from '../context.js';
import { BrokeOff } from '../endings.js';

/** Never retried: a second visit could resume a later wait. */
export async function httpGet(node: Node, { context, log, valueOf, warn }: ActionContext): Promise<void> {
  const { inferno, signal } = context;
  const text = fillTemplate(inputText(node), valueOf).trim();
  const url = httpUrl(text);
  if (!url) throw new BrokeOff(`http_get cannot visit "${text}": it is not an http or https URL`, node.at);
  learnCredentials(log.secrets, url.href);
  try {
    const { status } = await send(url, { timeoutMs: inferno.limits.budgetMs, signal, skipBody: true });
    if (status >= 400) warn(warning(`http_get got HTTP ${status} from ${url.origin}${url.pathname}`, node.at));
  } catch (thrown) {
    signal.throwIfAborted();
    throw new BrokeOff(`http_get could not reach ${url.origin}: ${describeNetworkError(thrown)}`, node.at);
  }
}
