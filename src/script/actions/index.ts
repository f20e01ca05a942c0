import type { Problem } from '../../support/problem.js';
import type { Node } from '../node.js';
import { browser } from './browser.js';
import { command } from './command.js';
import type { ActionDescriptor } from './descriptor.js';
import { http, httpGet, load } from './http.js';

/** The actions that reach outside Inferno, by their keys in a step. */
export const STEP_ACTIONS = { command, http_get: httpGet, http, browser } satisfies Record<string, ActionDescriptor>;
export const STEP_ACTION_KINDS = Object.keys(STEP_ACTIONS) as (keyof typeof STEP_ACTIONS)[];

const ACTIONS = { ...STEP_ACTIONS, load };
export type ActionKind = keyof typeof ACTIONS;

/** One of them in a script. `node` fits its schema. */
export interface ExternalAction {
  readonly kind: ActionKind;
  readonly node: Node;
  /** In `setup`: the whole entry. */
  readonly entry?: Node;
}

export const descriptorOf = ({ kind }: Pick<ExternalAction, 'kind'>): ActionDescriptor => ACTIONS[kind];

export const checkAction = (action: ExternalAction): Problem[] =>
  descriptorOf(action).check?.(action.node, action.entry) ?? [];
