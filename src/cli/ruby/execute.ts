import { rollUp } from '../../comparer/allow.js';
import type { Inferno } from '../../inferno/client.js';
import { readPreset } from '../../inferno/preset-file.js';
import { Refusal } from '../../inferno/transport.js';
import { refTo, SuiteTree, type Runnable } from '../../inferno/tree.js';
import { runnableIdOf, type NamedValue, type Result } from '../../inferno/types.js';
import { Watcher } from '../../inferno/watcher.js';
import { cancellationSignal } from '../../support/cancellation.js';
import { Failure, toProblem } from '../../support/problem.js';
import { withoutSecrets } from '../../support/secrets/output.js';
import { byText } from '../../support/text.js';
import type { Handler, Invocation } from '../command-spec.js';
import { sessionRequestFrom, typed } from '../connect.js';
import { FAILED, print, printJson, problemLine } from '../output.js';
import { withKit } from '../with-kit.js';
import { printBanner, printResults } from './execute-output.js';

function selection(call: Invocation, tree: SuiteTree): Runnable[] {
  const pick = (flag: string, kind?: Runnable['kind']): Runnable[] =>
    call.list(flag).map((shortId) => {
      const found = tree.all.find(
        (runnable) => runnable.shortId === shortId && (kind ?? runnable.kind) === runnable.kind,
      );
      if (!found) throw new Failure(`no ${kind ?? 'test or group'} ${shortId} in suite ${tree.root.id}`);
      return found;
    });
  const picked = [...pick('short-ids'), ...pick('groups', 'group'), ...pick('tests', 'test')];
  return picked.length > 0 ? picked : [tree.root];
}

async function runSelection(call: Invocation, inferno: Inferno): Promise<{ results: Result[]; tree: SuiteTree }> {
  const [presetId, presetFile] = [call.options.word('preset-id'), call.options.text('preset-file')];
  if (presetId && presetFile) throw new Failure('give --preset-id or --preset-file, not both');
  const { request, values: fromFile } = await sessionRequestFrom(call, inferno, {
    suite: typed(call.options.word('suite') ?? ''),
    preset: presetId ? typed(presetId) : undefined,
    presetFile: presetFile ? { at: {}, read: () => readPreset(presetFile, presetFile, inferno.url) } : undefined,
  });
  const session = await inferno.createSession(request);
  const tree = new SuiteTree(session.test_suite);
  const watcher = new Watcher(session.id, tree);
  const preset = presetFile ? fromFile : presetId ? await inferno.sessionData(session.id) : undefined;
  const given = [...call.pairs('inputs')].map(([name, value]) => ({ name, value }));
  const patient = inferno.with({ retryMs: 120_000, signal: cancellationSignal(FAILED) });

  const results: Result[] = [];
  try {
    for (const runnable of selection(call, tree)) {
      // As in the Ruby CLI, no defaults apply, and stored values count only with a preset.
      const values = [...(preset ? [...(await patient.sessionData(session.id)), ...preset] : []), ...given];
      const inputs = runnable.inputs.flatMap(({ name }): NamedValue | [] => {
        const found = values.findLast((value) => value.name.toLowerCase() === name.toLowerCase());
        return found ? { name, value: found.value } : [];
      });
      const run = await patient.startRun(session.id, refTo(runnable), inputs, watcher.state.run?.id);
      const { status } = await watcher.until(patient, (state) => state.status !== 'busy', Infinity);
      const shortId = (result: Result): string => tree.byId(runnableIdOf(result))?.shortId ?? '';
      results.push(...(await patient.runResults(run.id)).sort((a, b) => byText(shortId(a), shortId(b))));
      if (status === 'waiting') await watcher.cancel(patient, 120_000);
    }
  } catch (thrown) {
    await watcher.cancel(inferno.with({ budgetMs: 1500, retryMs: 1500 }), 1500).catch(() => false);
    throw thrown;
  }
  return { results, tree };
}

/** The Ruby CLI's codes for a missing input, a test that only runs with its group, and anything else. */
function exitCodeFor(thrown: unknown): number {
  if (!(thrown instanceof Refusal) || thrown.status !== 422) return 8;
  return /required inputs/.test(thrown.message) ? 6 : /part of a group/.test(thrown.message) ? 7 : 4;
}

export const execute: Handler = async (call) => {
  const verbose = call.options.flag('verbose', false);
  let format = 'console';
  try {
    format = call.options.oneOf('outputter', ['console', 'plain', 'json', 'quiet']);
    const isText = format === 'console' || format === 'plain';
    const name = call.options.word('suite') ?? '';
    if (isText) printBanner(name);
    const suites = [{ name, options: Object.fromEntries(call.pairs('suite-options')) }];
    const { results, tree } = await withKit(call.options, { suites }, (inferno) => runSelection(call, inferno));
    if (format === 'json') printJson(results);
    if (isText) printResults(results, tree, { verbose, colour: format === 'console' && process.stdout.isTTY });
    return rollUp(results) === 'pass' ? 0 : FAILED;
  } catch (thrown) {
    const message = problemLine(toProblem(thrown));
    if (format === 'json') printJson(withoutSecrets(message));
    else if (format !== 'quiet' || verbose) print(`Error: ${message}`);
    return exitCodeFor(thrown);
  }
};
