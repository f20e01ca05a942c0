import { Failure } from '../support/problem.js';
import { clip } from '../support/text.js';
import { family, label, type Runnable } from './tree.js';
import { runnableIdOf, type Result } from './types.js';

/** An error that ended a run's job. Inferno's API does not show it: the run keeps its status for ever. */
export interface Crash {
  readonly reason: string;
  /** The line of Ruby that raised it. */
  readonly origin: string;
}

/** What SQLite and Ruby's JSON say of such text. */
const UNSTORABLE = /UTF-8|unrecognized token/;
const ABOUT_REPLIES =
  'Inferno cannot store text that is not UTF-8 or that holds a NUL. See what your server sends there.';

/** The test or group whose result was the next to be written. */
function inProgress(runnable: Runnable, results: readonly Result[]): Runnable {
  const written = new Set(results.map(runnableIdOf));
  const isWritten = ({ id }: Runnable): boolean => written.has(id);
  return family(runnable).find((member) => !isWritten(member) && member.children.every(isWritten)) ?? runnable;
}

export function explainCrash(
  { reason, origin }: Crash,
  runnable: Runnable | undefined,
  results: readonly Result[],
): Failure {
  const where = runnable ? ` at ${label(inProgress(runnable, results))}` : '';
  const hint = UNSTORABLE.test(reason) ? ABOUT_REPLIES : `It was raised at ${origin}`;
  return new Failure(`the run crashed in Inferno's worker${where}: ${clip(reason, 300)}`, { hint, cause: 'inferno' });
}
