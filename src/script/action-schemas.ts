import { scalar } from './schema-parts.js';

/** The actions that reach outside Inferno, by their keys in a step. */
export const OUTWARD_SCHEMAS = {
  command: scalar('A shell command, with tokens. The file name must hold _with_commands.'),
  http_get: scalar('A URL to visit, with tokens. Redirects are not followed.'),
};

export type OutwardKind = keyof typeof OUTWARD_SCHEMAS;

export const OUTWARD_KINDS = Object.keys(OUTWARD_SCHEMAS) as OutwardKind[];
