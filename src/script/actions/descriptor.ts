import { error, type Problem } from '../../support/problem.js';
import type { Node, Text } from '../node.js';
import type { Schema } from '../schema-parts.js';

/** What an action that reaches outside Inferno is. Each function gets the action's value in the script. */
export interface ActionDescriptor {
  readonly schema: Schema;
  /** Finds the mistakes that the schema cannot. In `setup`, `entry` is the whole entry. */
  readonly check?: (node: Node, entry?: Node) => Problem[];
  /** For the log, after its name. Headers, bodies and typed text stay out of it. */
  readonly describe: (node: Node) => string;
  /** Its effect on a wait may come after it has ended, as when a page takes its time to send the browser back. */
  readonly mayActLate?: boolean;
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
