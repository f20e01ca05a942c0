// One session, diagnosed and compared with its baseline.
import type { Difference } from '../comparer/differences.js';
import { isWorse } from '../comparer/kinds.js';
import { followRenames } from '../comparer/renames.js';
import { causesOf } from '../diagnosis/causes/causes.js';
import { isComparable, type Execution } from '../orchestrator/execution.js';
import { asWarning, toProblem, type Problem } from '../support/problem.js';
import { stopOf } from './difference-causes.js';
import type { ExaminedSession } from './examined.js';
import { diagnose, wereLost, type Diagnosis, type Unjudged } from './outages/diagnose.js';
import type { Policy } from './outcome.js';
import { compared, comparedPartially, uncompared, type Baseline, type SessionVerdict } from './session-comparison.js';

type Effect = 'none' | 'no-baseline' | 'not-judged';

interface Situation {
  readonly outage: Unjudged;
  readonly verdict: SessionVerdict;
  readonly policy: Policy;
  /** How the tests that the outage touched differ from the baseline. */
  readonly differences: readonly Difference[];
}

/** What an outage does to a comparison. The first row that fits decides, and if none does, the server is not judged. */
const EFFECTS: readonly { readonly when: (situation: Situation) => boolean; readonly effect: Effect }[] = [
  {
    // A kit's script may fail on purpose, and this gate lets no change in how it fails through.
    when: ({ outage, policy, differences }) =>
      outage.cause === 'server' &&
      !outage.hasErrors &&
      policy.isKitRepository === true &&
      policy.failOn === 'difference' &&
      !differences.some(({ expected }) => expected === 'pass'),
    effect: 'none',
  },
  {
    // A partial run may have only the tests that the server always refuses, and it gives no baseline anyway.
    when: ({ outage, verdict }) => outage.mayBeUsual && verdict.report.chosen !== undefined,
    effect: 'none',
  },
  {
    // The server could not be asked, and the baseline has these failures, so this is how it answers.
    when: ({ outage, verdict, differences }) =>
      outage.mayBeUsual && verdict.hasExpectedFile && !differences.some(isWorse),
    effect: 'none',
  },
  {
    // The baseline was recorded in the same outage.
    when: ({ outage, verdict, policy }) =>
      verdict.status === 'matched' &&
      verdict.hasExpectedFile &&
      outage.cause !== 'validator' &&
      policy.failOn !== 'regression',
    effect: 'no-baseline',
  },
];

function effectOf(outage: Unjudged, verdict: SessionVerdict, policy: Policy): Effect {
  const differences = verdict.report.differences.filter(({ id }) => outage.ids.has(id));
  return EFFECTS.find(({ when }) => when({ outage, verdict, policy, differences }))?.effect ?? 'not-judged';
}

/** The session without a comparison, and with all that rules one out. */
function ruledOut(plain: SessionVerdict, outages: readonly Unjudged[], others: readonly Problem[]): SessionVerdict {
  const problems = [...outages.map(({ problem }) => problem), ...others];
  return { ...plain, report: { ...plain.report, outage: outages[0]?.cause }, problems };
}

function weigh(
  plain: SessionVerdict,
  verdict: SessionVerdict,
  { outages, errors }: Diagnosis,
  policy: Policy,
): SessionVerdict {
  const effects = new Map(outages.map((outage) => [outage, effectOf(outage, verdict, policy)]));
  const counted = outages.filter((outage) => effects.get(outage) !== 'none');
  if (errors.length > 0) {
    // A test often raises over what the server sent, so the causes still hold.
    const { report, ...failed } = ruledOut(plain, counted, errors);
    const { toFix, score, scoreBefore } = counted.length === 0 ? verdict.report : plain.report;
    return { ...failed, sample: verdict.sample, report: { ...report, toFix, score, scoreBefore } };
  }
  if (counted.length === 0) return verdict;
  if (counted.some((outage) => effects.get(outage) === 'not-judged')) return ruledOut(plain, counted, []);
  return {
    ...verdict,
    report: { ...verdict.report, toFix: undefined, outage: counted[0]?.cause },
    problems: [...counted.map(({ problem }) => asWarning(problem)), ...verdict.problems],
    proposal: undefined,
  };
}

/** The baseline with each test under the id that it has now. The Ruby CLI knows a test by its id alone. */
function withRenames(baseline: Baseline, { results = [] }: ExaminedSession, policy: Policy): Baseline {
  const { file } = baseline;
  if (!file || policy.keepsRubyVerdicts) return baseline;
  return { ...baseline, file: { ...file, results: followRenames(file.results, results) } };
}

export function judgeSession(
  examined: ExaminedSession,
  asRead: Baseline,
  execution: Execution,
  policy: Policy,
): SessionVerdict {
  const { session, evidence, answers, selection } = examined;
  const baseline = withRenames(asRead, examined, policy);
  const stored = baseline.file?.results ?? [];
  const causes = causesOf(evidence, session.tree, { baseline: stored, shown: answers.needs, stop: stopOf(execution) });
  const diagnosis = diagnose(examined, { script: execution.script, baseline: stored, causes, policy });
  const plain = { ...uncompared(examined, baseline, execution.script), causes, stored: asRead.file?.results };
  const without = (...problems: Problem[]): SessionVerdict =>
    ruledOut(plain, diagnosis.outages, [...diagnosis.errors, ...problems]);

  if (!examined.results || !isComparable(execution.ending) || wereLost(examined)) return without();
  if (baseline.fault) return without(baseline.fault);
  try {
    const verdict = (selection ? comparedPartially : compared)(plain, examined, baseline, execution, policy);
    return weigh(plain, verdict, diagnosis, policy);
  } catch (thrown) {
    return without(toProblem(thrown));
  }
}
