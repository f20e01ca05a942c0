// The one place that decides whether a session's results say anything about the server, and if not, whose fault that is.
import { allowedIn, hasOwnVerdict, isUnder } from '../../comparer/allow.js';
import type { Session } from '../../inferno/session.js';
import { label } from '../../inferno/tree.js';
import { runnableIdOf, type Result } from '../../inferno/types.js';
import type { SessionResults } from '../../orchestrator/execution.js';
import type { Script } from '../../script/script.js';
import { error, type Problem } from '../../support/problem.js';
import { clip } from '../../support/values.js';
import { lineFinder } from '../tests.js';
import { serverOutage } from './server.js';
import { serviceDownIn, serviceOutages, terminologyOutage } from './services.js';

const MOST_ERRORS = 20;

export interface Diagnosis {
  /** Why the server was not judged, each with its `cause`. There are none when it was. */
  readonly outages: readonly Problem[];
  /** The `error` results that neither `allow` nor an outage of a service accounts for. */
  readonly errors: readonly Problem[];
  /** How many endpoints the server's outage is, if it is nothing but their 500s. */
  readonly crashedEndpoints: number;
}

/** The outages to look for, besides those that are always a fault. */
export type Suspects = Record<'server' | 'terminology', boolean>;

/** Without the groups that only pass one on. */
function errorResults(results: readonly Result[]): Result[] {
  const errors = results.filter(({ result }) => result === 'error');
  const own = errors.filter(hasOwnVerdict);
  const isExplained = (group: Result): boolean =>
    own.some((result) => isUnder(runnableIdOf(result), runnableIdOf(group)));
  return [...own, ...errors.filter((group) => !isExplained(group))];
}

function describeErrors(errors: readonly Result[], session: Session, script: Script): Problem[] {
  const allowed = new Set(allowedIn(errors, session.spec.allowances, session.tree).flatMap((entry) => entry.results));
  const lineOf = lineFinder(script, session);
  const describe = (result: Result): Problem => {
    const id = runnableIdOf(result);
    const group = session.tree.byId(id)?.parent;
    return error(`${session.label(id)} ended in an error: ${clip(result.result_message ?? 'no message', 2000)}`, {
      line: lineOf(id),
      hint: group && `In ${label(group)}.`,
    });
  };
  return errors
    .filter((result) => !allowed.has(result))
    .slice(0, MOST_ERRORS)
    .map(describe);
}

export const wereLost = ({ session, results }: SessionResults): boolean =>
  results?.length === 0 && session.watcher.state.run !== undefined;

export function diagnose(held: SessionResults, script: Script, suspects: Suspects): Diagnosis {
  const { session, results = [], replaced = [], refusal } = held;
  const errors = errorResults([...results, ...replaced]);
  const server = suspects.server ? serverOutage(results, refusal) : undefined;
  const outages = [
    server?.problem,
    ...serviceOutages(errors),
    suspects.terminology ? terminologyOutage(results) : undefined,
  ];
  return {
    outages: outages.filter((outage) => outage !== undefined),
    errors: describeErrors(
      errors.filter((result) => !serviceDownIn(result)),
      session,
      script,
    ),
    crashedEndpoints: server?.crashedEndpoints ?? 0,
  };
}
