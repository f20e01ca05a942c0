import type { Inferno } from '../../inferno/client.js';
import { runInputs, SessionData } from '../../inferno/run-inputs.js';
import type { Runnable, SuiteTree } from '../../inferno/tree.js';
import {
  byCreation,
  holdsCredentials,
  runnableIdOf,
  type FullRequest,
  type NamedValue,
  type Result,
} from '../../inferno/types.js';
import { groupBy } from '../../support/lists.js';
import { Failure } from '../../support/problem.js';
import { byText } from '../../support/text.js';
import { asRecord, asText, isBlank } from '../../support/values.js';

export interface PastWait {
  result: Result;
  /** What the API shows of the requests that it received, in order. */
  received: FullRequest[];
}

export interface PastRun {
  runnable: Runnable;
  /** What a script must give for the run to get the same values. Credentials and checkboxes are parsed. */
  entered: NamedValue[];
  waits: PastWait[];
}

/** Inferno adds these to credentials when it stores them. */
const STAMPS = ['name', 'issue_time', 'token_retrieval_time'];

function plainValue(value: unknown, type: string | undefined): unknown {
  const fields = holdsCredentials(type) ? asRecord(value) : undefined;
  if (!fields) return value;
  const entries = Object.entries(fields).filter(([name, field]) => !STAMPS.includes(name) && !isBlank(field));
  return Object.fromEntries(entries.sort(([a], [b]) => byText(a, b)));
}

function enteredInputs(runnable: Runnable, results: Result[], stored: NamedValue[]): NamedValue[] {
  // The runnable's own first result has every input as it was before any test wrote an output.
  const own = results.filter((result) => runnableIdOf(result) === runnable.id);
  const seen = [...own, ...results].flatMap(({ inputs }) => inputs ?? []);
  const unasked = runInputs(runnable.inputs, new Map(), new SessionData(stored));
  return runnable.inputs.flatMap(({ name, type }, index) => {
    const value = plainValue(seen.find((input) => input.name === name)?.value, type);
    return isBlank(value) || asText(value) === asText(plainValue(unasked[index]?.value, type))
      ? []
      : { name, type, value };
  });
}

/** A test's result is changed after it is written only to end a wait. */
function waitsIn(results: Result[], inferno: Inferno): Promise<PastWait[]> {
  const incoming = results
    .flatMap(({ requests }) => requests ?? [])
    .filter(({ direction }) => direction === 'incoming');
  const distinct = [...new Map(incoming.map((request) => [JSON.stringify(request), request])).values()];
  const waits = results.filter((result) => result.test_id && result.updated_at !== result.created_at);
  const read = async (result: Result): Promise<PastWait> => {
    const own = distinct.filter((request) => request.result_id === result.id);
    const received = await Promise.all(own.map(({ id = '' }) => inferno.request(id)));
    return { result, received };
  };
  return Promise.all(waits.map(read));
}

/** A session's runs in order. A script can match each state once, so of repeated runs only the last is kept. */
export async function readHistory(
  inferno: Inferno,
  sessionId: string,
  tree: SuiteTree,
): Promise<{ runs: PastRun[]; dropped: Runnable[]; latest: Result[] }> {
  const all = (await inferno.results(sessionId, true)).sort(byCreation);
  const latest = await inferno.results(sessionId);
  // Inferno gives a large value only for a runnable's latest result.
  for (const result of all.filter(({ id }) => latest.some((current) => current.id === id)))
    await inferno.fillLargeValues(sessionId, result);

  const found: { runnable: Runnable; results: Result[] }[] = [];
  for (const [id, results] of groupBy(all, (result) => result.test_run_id)) {
    const run = await inferno.run(id);
    const runnable = tree.byId(runnableIdOf(run));
    if (run.status !== 'done')
      throw new Failure(`the session's last run is still ${run.status}`, { hint: 'Finish or cancel it first.' });
    if (runnable) found.push({ runnable, results });
  }
  const kept = found.filter(
    ({ runnable }, index) => !found.slice(index + 1).some((later) => later.runnable === runnable),
  );

  const stored: NamedValue[] = [];
  const waits = await Promise.all(kept.map(({ results }) => waitsIn(results, inferno)));
  const runs = kept.map(({ runnable, results }, index): PastRun => {
    const whole = results.map((result) => ({ ...result, inputs: result.inputs?.filter((input) => !input.is_large) }));
    const entered = enteredInputs(runnable, whole, stored);
    stored.push(
      ...runInputs(runnable.inputs, new Map(entered.map(({ name, value }) => [name, value])), new SessionData(stored)),
    );
    stored.push(...results.flatMap(({ outputs }) => outputs ?? []));
    return { runnable, entered, waits: waits[index] ?? [] };
  });
  return { runs, latest, dropped: found.filter((run) => !kept.includes(run)).map(({ runnable }) => runnable) };
}
