import type { ActionContext } from '../../orchestrator/context.js';
import { error, type Problem } from '../../support/problem.js';
import type { Node, Text } from '../node.js';
import type { Schema } from '../schema-parts.js';

export type AfterAction = Pick<ActionContext, 'context' | 'perScript' | 'log'>;

/**
 * All that is known of a step action that reaches outside Inferno. Each function gets the action's value in the script.
 * `run` and `describeLast` import their code when they are called, so that a script loads only the libraries that it uses.
 */
export interface ActionDescriptor {
  readonly schema: Schema;
  /** Finds the mistakes that the schema cannot. In `setup`, `entry` is the whole entry. */
  readonly check?: (node: Node, entry?: Node) => Problem[];
  /** For the log, after its name. Headers, bodies and typed text stay out of it. */
  readonly describe: (node: Node) => string;
  /** It throws `BrokeOff` if it fails. */
  readonly run: (node: Node, actionContext: ActionContext) => Promise<void>;
  /** For an action whose effect on a wait may come late: what it last saw, for when the wait does not end. */
  readonly describeLast?: (after: AfterAction) => Promise<string | undefined>;
  /** The entries of `setup` that do the same, as JSON, if there are any. */
  readonly asSetup?: (node: Node) => string[];
  /** Inferno's Ruby CLI has it too. */
  readonly isInRubyCli?: boolean;
}

export const describeUrls = (urls: readonly Text[]): string => urls.map(({ text }) => text).join(', ');

export const checkUrls = (action: string, urls: readonly Text[]): Problem[] =>
  urls
    .filter(({ text }) => !/^\s*(https?:\/\/|\{)/i.test(text))
    .map(({ at }) => error(`${action} needs a URL that starts with http:// or https://`, at));
