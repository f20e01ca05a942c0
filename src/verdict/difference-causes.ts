// Where in the suite each difference lies, and the cause of each test that got worse.
import type { Difference } from '../comparer/differences.js';
import { isWorse } from '../comparer/kinds.js';
import { narrowed, type Cause, type Member } from '../diagnosis/causes/causes.js';
import { stoppedScript } from '../diagnosis/causes/input-needs.js';
import type { Need } from '../diagnosis/causes/need.js';
import { NEXT_LINK_ID } from '../diagnosis/causes/request-needs.js';
import { isAboutNextLink } from '../diagnosis/findings.js';
import type { SuiteTree } from '../inferno/tree.js';
import type { Execution } from '../orchestrator/execution.js';
import { hashOf } from '../support/hash.js';
import { groupBy } from '../support/lists.js';
import { isError } from '../support/problem.js';

/** The suite may no longer have the test, or its group. */
function groupOf(id: string, tree: SuiteTree): string | undefined {
  const parent = tree.lineage
    .above(id)
    .map((above) => tree.byId(above))
    .findLast(Boolean);
  return parent && `${parent.shortId ?? ''} ${parent.title}`.trim();
}

/** Why a script stopped before its end, as the cause of what it then lacks. */
export function stopOf({ ending, problems, secrets }: Execution): Need | undefined {
  const problem = ending === 'broke-off' ? problems.find(isError) : undefined;
  return problem && stoppedScript(secrets.redact(problem.message));
}

/** For a test whose only news is a finding. It may still pass, and its own cause, if it has one, is not new. */
function causeOfFinding({ kind, whatIsNew = [], changes }: Difference): Difference['cause'] {
  const findings = changes.flatMap(({ part, actual }) => (part === 'findings' ? (actual ?? []) : []));
  const [title] = whatIsNew;
  if (kind !== 'other-failure' || !title || !whatIsNew.every((news) => findings.includes(news))) return undefined;
  return { id: isAboutNextLink(title) ? NEXT_LINK_ID : `finding-${hashOf(title)}`, title, kind: 'defect' };
}

export function withCauses(
  differences: readonly Difference[],
  causes: readonly Cause[],
  tree: SuiteTree,
  stop?: Need,
): Difference[] {
  const worse = new Set(differences.filter(isWorse).map(({ id }) => id));
  const explain = ({ test, need, source }: Member, { id, title, kind }: Cause): Partial<Difference> => {
    const failed = test.failedExchange;
    const onlySkipped = source && worse.has(source.id) && test.result.result === 'skip';
    return {
      cause: { id, title, kind, detail: source ? undefined : (need.elements?.join(', ') ?? need.detail) },
      followsFrom: onlySkipped ? source.id : undefined,
      failedRequest: failed && { request: failed.name, status: failed.request.status ?? undefined },
    };
  };
  const worseCauses = causes.flatMap((cause) => narrowed(cause, ({ id }) => worse.has(id)));
  const members = worseCauses.flatMap((cause) => cause.members.map((member) => ({ member, cause })));
  const explainedByGroup = groupBy(
    members.filter(({ member }) => !member.need.isOwnWords && member.need.kind === 'defect'),
    ({ member }) => member.test.group[0]?.id ?? '',
  );
  /** A test works on what the earlier ones of its group found. If one of those broke too, and this one only complains, that is why. */
  const earlierCause = ({ test, need }: Member): Cause | undefined =>
    need.isOwnWords
      ? explainedByGroup
          .get(test.group[0]?.id ?? '')
          ?.find(({ member }) => test.group.indexOf(member.test) < test.group.indexOf(test))?.cause
      : undefined;
  const explanations = new Map(
    members.map(({ member, cause }) => [member.test.id, explain(member, earlierCause(member) ?? cause)]),
  );
  const explained = differences.map((difference) => ({
    ...difference,
    group: groupOf(difference.id, tree),
    ...explanations.get(difference.id),
  }));

  const causesByGroup = groupBy(
    explained.filter(({ cause }) => cause),
    ({ group = '' }) => group,
  );
  /** A test that is missing, or now omitted, has no fault of its own to show. */
  const inheritedBy = ({ kind, actual, group = '' }: Difference): Difference['cause'] => {
    if (kind === 'missing') return stop && { id: stop.id, title: stop.title([]), kind: stop.kind };
    const [first, ...others] = actual === 'omit' ? (causesByGroup.get(group) ?? []) : [];
    const isOnlyCause = others.every(({ cause }) => cause?.id === first?.cause?.id);
    return first?.cause && isOnlyCause ? { ...first.cause, detail: undefined } : undefined;
  };
  return explained.map((difference) =>
    isWorse(difference)
      ? { ...difference, cause: causeOfFinding(difference) ?? difference.cause ?? inheritedBy(difference) }
      : difference,
  );
}
