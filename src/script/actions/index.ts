import type { Node } from '../node.js';
import { browser } from './browser.js';
import { command } from './command.js';
import type { ActionDescriptor } from './descriptor.js';
import { http, httpGet } from './http.js';

/** The step actions that reach outside Inferno, by their keys in a step. */
export const OUTWARD_ACTIONS = { command, http_get: httpGet, http, browser } satisfies Record<string, ActionDescriptor>;

export type OutwardKind = keyof typeof OUTWARD_ACTIONS;
export const OUTWARD_KINDS = Object.keys(OUTWARD_ACTIONS) as OutwardKind[];

/** One of them in a script. `node` fits its schema. */
export interface Outward {
  readonly kind: OutwardKind;
  readonly node: Node;
  /** In `setup`: the whole entry. */
  readonly entry?: Node;
}

export const descriptorOf = ({ kind }: Pick<Outward, 'kind'>): ActionDescriptor => OUTWARD_ACTIONS[kind];
