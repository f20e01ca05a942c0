import { classify } from '../comparer/differences.js';
import { isTerminologyOutage } from '../diagnosis/evidence/services.js';
import { parseJson } from '../support/json.js';
import { Failure, type Outage, type Problem } from '../support/problem.js';
import { decodeText } from '../support/text-file.js';
import { isRecord } from '../support/values.js';
import { validate } from './compiled-schema.js';
import { lineageIn, type Report, type ScriptReport, type SessionReport } from './report.js';

/** The first release had no field for an unused input, only these words. */
function withUnusedInput(problem: Problem): Problem {
  const [, key] = /^no run used "(.*)" from (?:secret-)?inputs$/s.exec(problem.message) ?? [];
  return { ...problem, unusedInput: problem.unusedInput ?? key };
}

/** Earlier releases proposed the results of such an outage as a baseline. */
function terminologyOutageIn({ differences, proposedFile }: SessionReport): Outage | undefined {
  const added = differences.flatMap(({ changes }) => changes).map(({ actual = '' }) => actual);
  return proposedFile !== undefined && added.some(isTerminologyOutage) ? 'terminology' : undefined;
}

/** The first release had milder kinds for some worsenings, which `merge` must not let through. */
function withTodaysKinds(script: ScriptReport): ScriptReport {
  const sessions = script.sessions.map((session) => {
    // It also suggested rules only when they removed every difference.
    const differences = session.differences.map((difference) => ({
      isNoise: session.suggestedRules.length > 0,
      ...difference,
    }));
    return { outage: terminologyOutageIn(session), ...session, differences: classify(differences, lineageIn(session)) };
  });
  return { ...script, sessions };
}

/** A report may come from a fork's run, so nothing in it is taken on trust. */
export function parseReport(bytes: Buffer, file: string): Report {
  const report = parseJson(decodeText(bytes, file), file);
  if (validate(report))
    return { ...report, problems: report.problems.map(withUnusedInput), scripts: report.scripts.map(withTodaysKinds) };
  if (isRecord(report) && typeof report.version === 'number' && report.version > 1) {
    throw new Failure(`${file} has format version ${report.version}`, {
      hint: 'Upgrade inferno-regression to read it.',
    });
  }
  const [fault] = validate.errors ?? [];
  throw new Failure(
    `${file} is not an inferno-regression report: ${fault?.instancePath ?? ''} ${fault?.message ?? ''}`,
  );
}
