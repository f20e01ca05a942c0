// How each action that reaches outside Inferno is run. `script/actions` says what each one is.
import type { ActionKind } from '../../script/actions/index.js';
import type { Node } from '../../script/node.js';
import type { ActionContext, AfterAction } from '../context.js';
import { loadFiles } from './load/load.js';
import { runCommand } from './command.js';
import { describeLastAnswer, sendRequests } from './http.js';
import { httpGet } from './http-get.js';

interface Runner {
  /** It throws `BrokeOff` if it fails. */
  readonly run: (node: Node, actionContext: ActionContext) => Promise<void>;
  /** What it last saw, for when a wait does not end after it. */
  readonly describeLast?: (after: AfterAction) => Promise<string | undefined> | string | undefined;
}

/** Playwright is slow to load, so only a script with a browser step loads it. */
const browserCode = () => import('./browser.js');

export const RUNNERS: Record<ActionKind, Runner> = {
  command: { run: runCommand },
  http_get: { run: httpGet },
  http: { run: sendRequests, describeLast: describeLastAnswer },
  load: { run: loadFiles },
  browser: {
    run: async (node, actionContext) => (await browserCode()).browse(node, actionContext),
    describeLast: async (after) => (await browserCode()).describeWindow(after),
  },
};
