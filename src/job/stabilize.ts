import { isUtf8 } from 'node:buffer';
import { existsSync, readFileSync, rmSync } from 'node:fs';
import { isWorse } from '../comparer/kinds.js';
import type { SuggestedRule } from '../comparer/noise/learn-rules.js';
import type { ScriptLog } from '../orchestrator/script-log.js';
import { rulesAsYaml, withRules } from '../script/add-rules.js';
import { parseScript, type ParsedScript } from '../script/parse-script.js';
import { expectedFilesOf, type Script } from '../script/script.js';
import { Failure, isError, warning, type Problem } from '../support/problem.js';
import { plural } from '../support/text.js';
import { decodeText, readBytes } from '../support/text-file.js';
import { writeAtomically } from '../support/workspace.js';
import type { Examined } from '../verdict/examined.js';
import { isBeyondScript, ranClean } from '../verdict/outcome.js';
import { studyVariation } from '../verdict/variation.js';
import { withoutProposals, type Verdict } from '../verdict/verdict.js';
import { BaselineWriter } from './baselines/expected-files.js';
import { checkBeforeRun } from './check-script.js';
import type { Job } from './job.js';
import { executeOnce, verdictOn } from './run-script.js';

/** A proof that fails has shown more of the noise, and is learned from too. */
const MOST_PROOFS = 3;

/** Adds rules to a script's file, and gives the script as it then reads. */
function writeRules(script: Script, rules: SuggestedRule[], { context: { workspace } }: Job, log: ScriptLog): Script {
  if (rules.length === 0) return script;
  const bytes = readBytes(script.path, log.path);
  const edited = isUtf8(bytes) && !bytes.includes(0) ? withRules(decodeText(bytes, log.path), rules) : undefined;
  const parsed = edited === undefined ? undefined : parseScript(edited, script.path);
  const lines = rulesAsYaml(rules).join('\n');
  if (edited === undefined || !parsed?.script || parsed.problems.some(isError)) {
    const hint = `Add these to the end of normalized_strings, and run stabilize again:\n${lines}`;
    throw new Failure('could not add rules to this script and keep its layout and encoding', { hint });
  }

  const mark = bytes.toString().startsWith('\uFEFF') ? '\uFEFF' : '';
  writeAtomically(
    workspace.confine(script.path),
    mark + edited.replaceAll('\n', bytes.includes('\r\n') ? '\r\n' : '\n'),
  );
  log.write(`Added ${plural(rules.length, 'rule')} to ${log.path}:\n${lines}`);
  return parsed.script;
}

/** Writes the baselines, and says so if they were better before. */
function record({ sessions }: Verdict, { context }: Job, log: ScriptLog): Problem[] {
  const { problems, failed } = new BaselineWriter(context.workspace, true).write(log.path, sessions);
  const written = failed ? [] : sessions.filter(({ proposal }) => proposal !== undefined).map(({ report }) => report);
  for (const { expectedFile } of written) log.write(`Wrote ${expectedFile}`);

  const hint = 'Review its diff before you commit it.';
  const worsened = written.flatMap(({ expectedFile, differences }) => {
    const count = differences.filter((difference) => isWorse(difference) && !difference.foldedUnder).length;
    return count > 0 ? warning(`${expectedFile} now has ${plural(count, 'result')} worse than before`, { hint }) : [];
  });
  return [...problems, ...worsened];
}

/** Gives a function that puts the script's expected files back as they are now. */
function snapshotBaselines(script: Script, { context: { workspace } }: Job, log: ScriptLog): () => void {
  const contentOf = (path: string): Buffer | undefined => (existsSync(path) ? readFileSync(path) : undefined);
  const saved = new Map(script.sessions.flatMap(expectedFilesOf).map(({ text: path }) => [path, contentOf(path)]));
  return () => {
    for (const [path, content] of saved) {
      if (contentOf(path)?.toString('latin1') === content?.toString('latin1')) continue;
      if (content) writeAtomically(path, content);
      else rmSync(path);
      log.write(`${content ? 'Restored' : 'Removed'} ${workspace.name(path)}, since no run proved the new one`);
    }
  };
}

/** An `error` result may be one status among others, so it does not end the sampling. Outages and other failures do. */
const isSample = ({ ending, problems, sessions }: Verdict): boolean =>
  ending === 'finished' &&
  !problems.some(isBeyondScript) &&
  sessions.every(({ sample, report }) => sample && !report.outage);

/** Runs a script `runs` times, writes rules for what varies, records its baselines, and proves them with another run. */
export async function stabilize(runs: number, source: ParsedScript, job: Job, log: ScriptLog): Promise<Verdict> {
  const runnable = await checkBeforeRun(source, job, log);
  if ('outcome' in runnable) return runnable;

  let { script } = runnable;
  const recorded: Problem[] = [];
  const executions: Examined[] = [];
  const judged = (execution: Examined): Verdict => verdictOn({ ...execution, script }, [], job);
  const run = async (title: string): Promise<Verdict> => {
    log.write(title);
    const execution = await executeOnce(script, job, log);
    executions.push(execution);
    return judged(execution);
  };
  // Results that do not hold are offered to nobody as a baseline.
  const endWith = (verdict: Verdict, more: Problem[] = []): Verdict => {
    const added = [...runnable.checked, ...more];
    const outcome = added.some(isError) ? 'error' : verdict.outcome;
    return withoutProposals({ ...verdict, outcome, problems: [...added, ...verdict.problems] });
  };

  let last: Verdict;
  do last = await run(`Run ${executions.length + 1} of ${runs}`);
  while (isSample(last) && executions.length < runs);

  const restore = snapshotBaselines(script, job, log);
  let isProved = false;
  try {
    for (let proofs = 0; isSample(last); proofs++) {
      const { rules, problems } = studyVariation(executions.map((execution) => judged(execution).sessions));
      script = writeRules(script, rules, job, log);
      if (problems.length > 0) return endWith(last, problems);
      if (proofs === MOST_PROOFS || !ranClean(last.ending, last.problems)) break;

      recorded.push(...executions.slice(-1).flatMap((newest) => record(judged(newest), job, log)));
      if (recorded.some(isError)) return endWith(last, recorded.filter(isError));
      last = await run('One more run, as proof');
      isProved = last.outcome === 'passed';
      if (isProved || last.sessions.some(({ status }) => status === 'unmet')) break;
    }
    return endWith(last, isProved ? recorded : []);
  } finally {
    if (!isProved) restore();
  }
}
