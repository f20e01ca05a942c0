// The one way out for text that we print, whether the action or the CLI prints it.
import { inert } from '../log-text.js';
import { Secrets } from './secrets.js';

const declared = new Secrets();

/** From now on, nothing that is printed shows these. */
export function neverPrint(secrets: Secrets): void {
  declared.include(secrets);
}

export const withoutSecrets = (text: string): string => declared.redact(text, true);

/** Text for a terminal or a runner's log: with no secret in it, and no command. */
export const printable = (text: string): string => inert(withoutSecrets(text));
