// All that enters a report passes through here, so a new field is redacted unless it is listed.
import { STATUS_ORDER } from '../inferno/types.js';
import { redactProblem } from '../support/secrets/redact.js';
import type { Secrets } from '../support/secrets/secrets.js';
import { distinctProblems, type Problem } from '../support/problem.js';
import { mapTexts } from '../support/values.js';
import type { Attempt, BaseReport } from './report.js';

/** Programs read these, and their values are our own words, ids and paths. */
const STRUCTURE = new Set([
  ...['outcome', 'ending', 'kind', 'part', 'severity', 'cause', 'outage', 'verb', 'until', 'unusedInput'],
  ...[
    'id',
    'shortId',
    'parentId',
    'tests',
    'test',
    'requestId',
    'requirements',
    'foldedUnder',
    'followsFrom',
    'renamedFrom',
    'name',
    'session',
  ],
  ...['file', 'expectedFile', 'expectedDigest', 'actualFile', 'csvFile', 'proposedFile'],
]);

export const reportProblems = (problems: readonly Problem[], secrets: Secrets): Problem[] =>
  distinctProblems(problems).map((problem) => redactProblem(problem, secrets));

const redacted = <T>(value: T, secrets: Secrets): T =>
  mapTexts(value, (text, key) => (STRUCTURE.has(key) || STATUS_ORDER.includes(text) ? text : secrets.redact(text)));

export const reportAttempt = (attempt: Attempt, secrets: Secrets): Attempt =>
  redacted({ ...attempt, problems: reportProblems(attempt.problems, secrets) }, secrets);

export const reportBase = (base: BaseReport, secrets: Secrets): BaseReport => redacted(base, secrets);
