import type { OutwardKind } from '../../script/action-schemas.js';
import type { Node } from '../../script/node.js';
import type { ActionContext } from '../context.js';
import { runCommand } from './command.js';
import { httpGet } from './http-get.js';

/** An action that fails throws `BrokeOff`. */
export const OUTWARD_ACTIONS: Record<OutwardKind, (node: Node, actionContext: ActionContext) => Promise<void>> = {
  command: runCommand,
  http_get: httpGet,
  // These bring libraries that other scripts need not load.
  http: async (node, actionContext) => (await import('./http.js')).sendRequests(node, actionContext),
  browser: async (node, actionContext) => (await import('./browser.js')).browse(node, actionContext),
};

type Seen = Pick<ActionContext, 'context' | 'perScript' | 'log'>;

/** What a `browser` or `http` action has left on show, for when it did not end its wait. */
export const describeAftermath = async (kind: string, seen: Seen): Promise<string | undefined> =>
  kind === 'browser'
    ? (await import('./browser.js')).describeWindow(seen)
    : (await import('./http.js')).describeLastAnswer(seen);
