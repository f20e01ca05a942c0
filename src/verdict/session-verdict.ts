// One session, diagnosed and held against its baseline.
import { isWorse } from '../comparer/kinds.js';
import { isComparable, type Execution, type SessionResults } from '../orchestrator/execution.js';
import { redactResults } from '../secrets/redact.js';
import { asWarning, OUTAGES, toProblem, type Problem } from '../support/problem.js';
import { diagnose, wereLost, type Diagnosis } from './diagnosis/diagnose.js';
import type { Policy } from './outcome.js';
import {
  compared,
  comparedInPart,
  secretsFor,
  uncompared,
  type Baseline,
  type SessionVerdict,
} from './session-comparison.js';

/**
 * An outage rules a comparison out, but for two that tell more than it does: an exact match with a file that was
 * recorded so, and a regression at one endpoint that answers 500. Neither gives a baseline.
 */
function standsDespite(
  { outages, crashedEndpoints }: Diagnosis,
  { status, hasExpectedFile, report }: SessionVerdict,
  policy: Policy,
): boolean {
  if (outages.some(({ cause }) => cause === 'validator')) return false;
  if (status === 'matched') return hasExpectedFile && policy.failOn !== 'regression';
  return outages.length === 1 && crashedEndpoints === 1 && report.differences.some(isWorse);
}

export function judgeSession(
  held: SessionResults,
  baseline: Baseline,
  execution: Execution,
  policy: Policy,
): SessionVerdict {
  // Whatever quotes a result may cut it, and a secret that is cut cannot be found.
  const secrets = secretsFor(held, execution, policy);
  const { results, replaced, refusal } = held;
  const redacted = { ...held, ...redactResults({ results, replaced, refusal }, secrets) };

  const looksAtServer = !policy.keepsRubyVerdicts && !policy.meantToFail && !held.session.spec.serverMayFail;
  const diagnosis = diagnose(redacted, execution.script, {
    server: looksAtServer,
    terminology: !policy.keepsRubyVerdicts,
  });
  const { outages, errors } = diagnosis;
  const outage = OUTAGES.find((cause) => cause === outages[0]?.cause);
  const plain = uncompared(redacted, baseline);
  // With no server, the errors are only its echo.
  const faults = outage === 'server' ? outages : [...outages, ...errors];
  const ruledOut = (...more: Problem[]): SessionVerdict => ({
    ...plain,
    report: { ...plain.report, outage },
    problems: [...faults, ...more],
  });

  if (!results || !isComparable(execution.ending) || wereLost(held)) return ruledOut();
  if (baseline.fault) return ruledOut(baseline.fault);
  try {
    const verdict = (held.partial ? comparedInPart : compared)(plain, held, baseline, execution, policy);
    if (errors.length > 0) return { ...ruledOut(), sample: verdict.sample };
    // A few tests cannot tell a server that is down from their own endpoint's fault, and they give no baseline.
    const isOwnFault =
      held.partial &&
      outages.length === 1 &&
      outage === 'server' &&
      (diagnosis.crashedEndpoints > 0 || verdict.status === 'matched');
    if (!outage || isOwnFault) return verdict;
    if (!standsDespite(diagnosis, verdict, policy)) return ruledOut();
    return {
      ...verdict,
      status: verdict.status === 'matched' ? 'matched' : 'unmet',
      report: { ...verdict.report, outage },
      problems: [...outages.map(asWarning), ...verdict.problems],
      proposal: undefined,
    };
  } catch (thrown) {
    return ruledOut(toProblem(thrown));
  }
}
