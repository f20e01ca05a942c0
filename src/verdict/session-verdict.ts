// One session, diagnosed and held against its baseline.
import { isWorse } from '../comparer/kinds.js';
import { isComparable, type Execution, type SessionResults } from '../orchestrator/execution.js';
import { redactResults } from '../secrets/redact.js';
import { asWarning, toProblem, type Problem } from '../support/problem.js';
import { diagnose, wereLost, type Unjudged } from './diagnosis/diagnose.js';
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
 * What an outage leaves of a comparison. `whole`: it is no outage after all. `shown`: the differences are, but they give
 * no baseline. `nothing`: the session was not judged.
 */
function leftBy(outage: Unjudged, verdict: SessionVerdict, isPartial: boolean, { failOn }: Policy) {
  const { cause, ids, isCertain, servedOthers } = outage;
  const { status, hasExpectedFile, report } = verdict;
  // A fault that may be one endpoint's own is shown as its regression, or is a known failure.
  if (!isCertain && report.differences.some((difference) => isWorse(difference) && ids.has(difference.id)))
    return 'shown';
  if (!isCertain && (servedOthers || isPartial) && status !== 'no-baseline') return 'whole';
  // The file was recorded in the same outage.
  const isAsRecorded = status === 'matched' && hasExpectedFile && cause !== 'validator';
  return isAsRecorded && failOn !== 'regression' ? 'shown' : 'nothing';
}

export function judgeSession(
  held: SessionResults,
  baseline: Baseline,
  execution: Execution,
  policy: Policy,
): SessionVerdict {
  const secrets = secretsFor(held, execution, policy);
  const { outages, errors } = diagnose(held, {
    script: execution.script,
    secrets,
    baseline: baseline.file?.results ?? [],
    versions: policy.versions,
    suspects: {
      server: !policy.keepsRubyVerdicts && !policy.meantToFail && !held.session.spec.serverMayFail,
      terminology: !policy.keepsRubyVerdicts,
    },
  });
  // Whatever quotes a result may cut it, and a secret that is cut cannot be found.
  const plain = uncompared({ ...held, results: redactResults(held.results, secrets) }, baseline);
  const ruledOut = (standing: readonly Unjudged[], ...more: Problem[]): SessionVerdict => {
    const outage = standing[0]?.cause;
    // With no server, the errors are only its echo.
    const problems = [...standing.map(({ problem }) => problem), ...(outage === 'server' ? [] : errors), ...more];
    return { ...plain, report: { ...plain.report, outage }, problems };
  };

  if (!held.results || !isComparable(execution.ending) || wereLost(held)) return ruledOut(outages);
  if (baseline.fault) return ruledOut(outages, baseline.fault);
  try {
    const verdict = (held.parts ? comparedInPart : compared)(plain, held, baseline, execution, policy);
    const left = (outage: Unjudged) => leftBy(outage, verdict, held.parts !== undefined, policy);
    const standing = outages.filter((outage) => left(outage) !== 'whole');
    if (errors.length > 0) return { ...ruledOut(standing), sample: verdict.sample };
    // A partial run gives no baseline anyway.
    if (standing.every(({ isCertain }) => held.parts && !isCertain)) return verdict;
    if (standing.some((outage) => left(outage) === 'nothing')) return ruledOut(standing);
    return {
      ...verdict,
      status: verdict.status === 'matched' ? 'matched' : 'unmet',
      report: { ...verdict.report, toFix: undefined, outage: standing[0]?.cause },
      problems: [...standing.map(({ problem }) => asWarning(problem)), ...verdict.problems],
      proposal: undefined,
    };
  } catch (thrown) {
    return ruledOut(outages, toProblem(thrown));
  }
}
