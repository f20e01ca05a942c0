import { writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { compare, redactBoth, secretsOfBoth } from '../../comparer/compare.js';
import { givenUrl } from '../../inferno/address.js';
import { readResults } from '../../inferno/results-file.js';
import { runInputs, SessionData } from '../../inferno/run-inputs.js';
import { refTo, SuiteTree } from '../../inferno/tree.js';
import { byUpdate } from '../../inferno/types.js';
import { hostSuffix, mismatchNames } from '../../report/folder/mismatch-files.js';
import { renderCsv } from '../../report/csv.js';
import { substitution } from '../../script/ruby-regex/substitution.js';
import { fieldsFrom } from '../../script/script.js';
import { suggest } from '../../support/nearest.js';
import { Failure } from '../../support/problem.js';
import { readText } from '../../support/text-file.js';
import type { Handler } from '../command-spec.js';
import { comparisonJson } from '../comparison-json.js';
import { connect, fetchSession, sessionRequestFrom, typed } from '../connect.js';
import { FAILED, printJson, say } from '../output.js';

export const create: Handler = async (call) => {
  const inferno = connect(call.options);
  const preset = call.options.text('preset');
  const wanted = { suite: typed(call.args[0] ?? ''), preset: preset ? typed(preset) : undefined };
  const { request } = await sessionRequestFrom(call, inferno, wanted);
  return printJson(await inferno.createSession(request));
};

export const startRun: Handler = async (call) => {
  const [id = '', name = ''] = call.args;
  const inferno = connect(call.options);
  const runnable = new SuiteTree((await fetchSession(inferno, id)).test_suite).toRun(name);
  const declared = runnable.inputs.map((input) => input.name);
  const given = new Map<string, string>();
  for (const [key, value] of call.pairs('inputs')) {
    if (!declared.includes(key)) say(`warning: ${runnable.id} has no input "${key}". ${suggest(key, declared)}`);
    given.set(key, value.startsWith('@') ? readText(value.slice(1), value.slice(1)) : value);
  }
  const [stored, previous] = await Promise.all([inferno.sessionData(id), inferno.lastRun(id)]);
  return printJson(
    await inferno.startRun(
      id,
      refTo(runnable),
      runInputs(runnable.inputs, given, new SessionData(stored)),
      previous?.id,
    ),
  );
};

export const status: Handler = async ({ args: [id = ''], options }) => {
  const inferno = connect(options);
  const run = await inferno.lastRun(id);
  if (!run) return printJson({ test_session_id: id, status: 'created' });
  const tests = (await inferno.runResults(run.id)).filter((result) => result.test_id);
  const isWaiting = run.status === 'waiting';
  const inOrder = tests.toSorted(byUpdate);
  const last = inOrder.findLast(({ result }) => isWaiting && result === 'wait') ?? inOrder.at(-1);
  const wait = last && isWaiting && { wait_outputs: last.outputs, wait_result_message: last.result_message ?? null };
  return printJson({ ...run, completed_test_count: tests.length, last_test_executed: last?.test_id, ...wait });
};

export const cancelRun: Handler = async ({ args: [id = ''], options }) => {
  const inferno = connect(options);
  const run = await inferno.lastRun(id);
  if (!run || run.status === 'done' || run.status === 'cancelling') {
    throw new Failure(`the session "${id}" has no run to cancel: its status is ${run?.status ?? 'created'}`);
  }
  await inferno.cancelRun(run.id);
  return printJson({ run_id: run.id, cancelled: true });
};

export const data: Handler = async ({ args: [id = ''], options }) => {
  const inferno = connect(options);
  await fetchSession(inferno, id);
  return printJson(await inferno.sessionData(id));
};

export const results: Handler = async ({ args: [id = ''], options }) => {
  const inferno = connect(options);
  await fetchSession(inferno, id);
  return printJson(await inferno.results(id));
};

export const compareSession: Handler = async (call) => {
  const { options } = call;
  const [id = ''] = call.args;
  const inferno = connect(options);
  const [file, other] = [options.text('expected-results-file'), options.word('expected-results-session')];
  const expected = other ? await inferno.results(other) : file && readResults(file, file).results;
  if (!expected) throw new Failure('no expected results', { hint: 'Give -f FILE or -s SESSION.' });
  const [session, actual] = await Promise.all([fetchSession(inferno, id), inferno.results(id)]);

  const comparison = compare(expected, actual, {
    fields: fieldsFrom(options, false),
    rules: call.list('normalized-strings').map((rule) => substitution(rule)),
    isExact: true,
    ...secretsOfBoth(expected, actual),
  });
  printJson(comparisonJson(comparison));
  if (comparison.matched) return 0;
  if (file) {
    const names = mismatchNames(file, [dirname(file)], givenUrl(options) && hostSuffix(inferno.base));
    const csv = renderCsv(
      comparison,
      new SuiteTree(session.test_suite),
      options.flag('only-different-messages', false),
    );
    writeFileSync(join(dirname(file), names.actual), JSON.stringify(redactBoth(actual, comparison.options), null, 2), {
      flag: 'wx',
    });
    writeFileSync(join(dirname(file), names.csv), csv, { flag: 'wx' });
  }
  return FAILED;
};
