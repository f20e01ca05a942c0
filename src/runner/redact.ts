import type { WorkflowInput } from '../script/workflow-inputs.js';
import type { Problem } from '../support/problem.js';
import { Secrets } from '../support/secrets.js';
import { tryJson } from '../support/values.js';
import type { Attempt } from './report.js';

export function secretsOf(inputs: WorkflowInput[]): Secrets {
  const secrets = new Secrets();
  for (const { key, value, structured, secret } of inputs) {
    if (secret) secrets.addInput(key.slice(key.lastIndexOf('.') + 1), structured ? tryJson(value) : value);
    else secrets.addCredentials(value);
  }
  return secrets;
}

/** Problems as a report holds them: redacted, each once, in the order of their lines. */
export function publishProblems(problems: Problem[], secrets: Secrets): Problem[] {
  const hide = (text?: string): string | undefined => text && secrets.redact(text, true);
  const distinct = new Map(problems.map((problem) => [[problem.file, problem.line, problem.message].join(), problem]));
  const place = ({ file, line }: Problem): number => (file === undefined ? line : undefined) ?? Number.MAX_SAFE_INTEGER;
  return [...distinct.values()]
    .sort((a, b) => place(a) - place(b))
    .map(({ severity, message, hint, file, line, column, length, source, cause }) => ({
      severity,
      message: hide(message) ?? '',
      hint: hide(hint),
      file,
      line,
      column,
      length,
      source: hide(source),
      cause,
    }));
}

/** Sessions are left alone: they are built from redacted results. */
export function publishAttempt(attempt: Attempt, secrets: Secrets): Attempt {
  const steps = attempt.steps.map((step) => ({ ...step, action: secrets.redact(step.action) }));
  return { ...attempt, steps, problems: publishProblems(attempt.problems, secrets) };
}
