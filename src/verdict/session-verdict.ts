// One session, diagnosed and compared with its baseline.
import { isWorse } from '../comparer/kinds.js';
import { causesOf } from '../diagnosis/causes/causes.js';
import { evidenceOf } from '../diagnosis/evidence/evidence.js';
import { repliesOf } from '../diagnosis/evidence/replies.js';
import { isComparable, type Execution, type SessionResults } from '../orchestrator/execution.js';
import { asWarning, toProblem, type Problem } from '../support/problem.js';
import { redactResults } from '../support/secrets/redact.js';
import { diagnose, wereLost, type Unjudged } from './outages/diagnose.js';
import type { Policy } from './outcome.js';
import {
  compared,
  comparedPartially,
  secretsFor,
  uncompared,
  type Baseline,
  type SessionVerdict,
} from './session-comparison.js';

/** What an outage does to a comparison. Under `blocks-accepting` the differences are shown, but give no baseline. */
function effectOfOutage(
  { cause, ids, isCertain, servedOthers, mayBeUsual }: Unjudged,
  { status, hasExpectedFile, report }: SessionVerdict,
  isPartial: boolean,
  { failOn, isKitRepository }: Policy,
): 'none' | 'blocks-accepting' | 'not-judged' {
  // A kit's script may fail on purpose, and this gate lets no change in how it fails through.
  const lostPass = report.differences.some(({ id, expected }) => expected === 'pass' && ids.has(id));
  if (cause === 'server' && isKitRepository && failOn === 'difference' && !lostPass) return 'none';
  const madeWorse = report.differences.some((difference) => isWorse(difference) && ids.has(difference.id));
  if (!isCertain && madeWorse) return 'blocks-accepting';
  const isInBaseline = !madeWorse && status !== 'no-baseline';
  const isKnownFailure = isCertain ? mayBeUsual && hasExpectedFile : servedOthers || isPartial;
  if (isInBaseline && isKnownFailure) return 'none';
  // The file was recorded in the same outage.
  const isAsRecorded = status === 'matched' && hasExpectedFile && cause !== 'validator';
  return isAsRecorded && failOn !== 'regression' ? 'blocks-accepting' : 'not-judged';
}

export function judgeSession(
  sessionResults: SessionResults,
  baseline: Baseline,
  execution: Execution,
  policy: Policy,
): SessionVerdict {
  const secrets = secretsFor(sessionResults, execution, policy);
  const results = sessionResults.results && redactResults(sessionResults.results, secrets);
  const data = redactResults(sessionResults.data.toList(), secrets);
  const evidence = evidenceOf(results, data, repliesOf(sessionResults.requests, secrets, policy.showsBodies));
  const causes = causesOf(evidence, sessionResults.session.tree, baseline.file?.results);
  const redacted = { ...sessionResults, results, replaced: redactResults(sessionResults.replaced ?? [], secrets) };
  const { outages, errors } = diagnose(redacted, {
    baseline: baseline.file?.results ?? [],
    evidence,
    causes,
    script: execution.script,
    versions: policy.versions,
    kitFrameOf: policy.kitFrameOf,
    suspects: {
      server: !policy.keepsRubyVerdicts && !policy.meantToFail && !sessionResults.session.spec.serverMayFail,
      terminology: !policy.keepsRubyVerdicts,
      guide: !policy.keepsRubyVerdicts,
    },
  });
  const plain = { ...uncompared(sessionResults, results, baseline), evidence, causes };
  const ruledOut = (standing: readonly Unjudged[], ...more: Problem[]): SessionVerdict => {
    const outage = standing[0]?.cause;
    // With no server, the errors are only its echo.
    const problems = [...standing.map(({ problem }) => problem), ...(outage === 'server' ? [] : errors), ...more];
    return { ...plain, report: { ...plain.report, outage }, problems };
  };

  if (!sessionResults.results || !isComparable(execution.ending) || wereLost(sessionResults)) return ruledOut(outages);
  if (baseline.fault) return ruledOut(outages, baseline.fault);
  try {
    const verdict = (sessionResults.selection ? comparedPartially : compared)(
      plain,
      sessionResults,
      baseline,
      execution,
      policy,
    );
    const effectOf = (outage: Unjudged) =>
      effectOfOutage(outage, verdict, sessionResults.selection !== undefined, policy);
    const standing = outages.filter((outage) => effectOf(outage) !== 'none');
    if (errors.length > 0) {
      // A test often raises over what the server sent, so the causes still hold.
      const { report, ...failed } = ruledOut(standing);
      const toFix = standing.length === 0 ? verdict.report.toFix : undefined;
      return { ...failed, sample: verdict.sample, report: { ...report, toFix } };
    }
    // A partial run gives no baseline anyway.
    if (standing.every(({ isCertain }) => sessionResults.selection && !isCertain)) return verdict;
    if (standing.some((outage) => effectOf(outage) === 'not-judged')) return ruledOut(standing);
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
