// The first lines of a report: what broke, where and why. Each difference counts in exactly one.
import type { Difference, TextChange } from '../comparer/differences.js';
import { isWorse, KINDS, type Kind } from '../comparer/kinds.js';
import { isError } from '../support/problem.js';
import { clip, groupBy, oneLine, plural } from '../support/values.js';
import { type Attempt, type Report, type Score, type SessionReport } from '../verdict/report.js';
import { nameOf, unfolded } from './findings.js';
import { massChangesOf, type MassChange } from './mass-changes.js';
import { byUrgency, ownerOf } from './words.js';

export interface Lead {
  readonly kind: Kind;
  /** Where. */
  readonly place: string;
  /** How many of each kind. */
  readonly counts: string;
  /** Shown as code, before `why`. */
  readonly request?: string;
  readonly why?: string;
  readonly example?: TextChange;
  readonly differences: readonly Difference[];
}

const NOUNS: Record<Kind, [one: string, many: string]> = {
  regression: ['regression', 'regressions'],
  'new-failure': ['new failure', 'new failures'],
  'more-errors': ['test with more errors', 'tests with more errors'],
  'other-failure': ['failure with a new cause', 'failures with a new cause'],
  unjudged: ['failure no longer judged', 'failures no longer judged'],
  missing: ['missing result', 'missing results'],
  changed: ['changed status', 'changed statuses'],
  additional: ['new result', 'new results'],
  drift: ['result with other text', 'results with other text'],
  fix: ['fix', 'fixes'],
};

export function countKinds(differences: readonly Difference[]): string {
  const kinds = groupBy(differences, ({ kind }) => kind);
  const counts = KINDS.map((kind) => [kinds.get(kind)?.length ?? 0, NOUNS[kind]] as const);
  return counts.flatMap(([count, [one, many]]) => (count > 0 ? `${count} ${count === 1 ? one : many}` : [])).join(', ');
}

function lead(place: string, differences: readonly Difference[], more?: Partial<Lead>): Lead[] {
  const kind = KINDS.find((candidate) => differences.some((difference) => difference.kind === candidate));
  return kind ? [{ kind, place, counts: countKinds(differences), differences, ...more }] : [];
}

const MOST_REASONS = 3;

/** What is new in a test, or else its first new error, or else its own words. */
function reasonOf(
  { id, whatIsNew, moreResources, changes }: Difference,
  { failingTests }: SessionReport,
): string | undefined {
  if (moreResources) return `A known error is now on ${plural(moreResources, 'more resource')}.`;
  if (whatIsNew) return `New: ${clip(oneLine(whatIsNew.join('; ')), 600)}`;
  const added = changes.find(({ actual }) => actual?.startsWith('error: '))?.actual?.slice('error: '.length);
  const ownWords = changes.find(({ part }) => part === 'result_message')?.actual;
  const message = added ?? failingTests.find((test) => test.id === id)?.message ?? ownWords;
  return message && clip(oneLine(message), 160);
}

function whyWorse(differences: Difference[], session: SessionReport): Partial<Lead> {
  const roots = differences.filter(({ followsFrom }) => !followsFrom);
  const refused = roots.find(({ failedRequest }) => failedRequest);
  const { request, status } = refused?.failedRequest ?? {};
  const reasons = roots
    .filter((root) => root === refused || !root.failedRequest)
    .flatMap((root) => reasonOf(root, session) ?? [])
    .filter((reason) => !status || !reason.includes(`${status}`));
  const unlike = [...groupBy(reasons, (reason) => reason.split(' ', 4).join()).values()].flatMap(
    ([first]) => first ?? [],
  );
  const words = [
    refused && (status ? `answered ${status}.` : 'got no reply.'),
    unlike.slice(0, MOST_REASONS).join(' · '),
  ];
  return { request, why: words.filter(Boolean).join(' ') || (roots[0] && nameOf(roots[0])) };
}

function massChangeLead({ differences, messages, example }: MassChange): Lead[] {
  const why = 'The cause is likely a single one, such as a new version of the validator or of a guide.';
  return lead(`${messages} messages changed in the same way`, differences, { why, example });
}

function sessionLeads(session: SessionReport): Lead[] {
  const massChanges = massChangesOf(session);
  const alike = new Set(massChanges.flatMap(({ differences }) => differences));
  const rest = unfolded(session).filter((difference) => !alike.has(difference));
  const mild = rest.filter((difference) => !isWorse(difference));
  const noise = mild.filter(({ isNoise }) => isNoise);
  const groups = [...groupBy(rest.filter(isWorse), ({ group }) => group ?? session.name)];
  return [
    ...groups.flatMap(([group, differences]) => lead(group, differences, whyWorse(differences, session))),
    ...massChanges.flatMap(massChangeLead),
    ...lead('Noise', noise, { why: 'It changes from run to run. The details have rules that remove it.' }),
    ...lead(
      'No worse',
      mild.filter(({ isNoise }) => !isNoise),
    ),
  ];
}

/** The worst first, and of those the ones with a failed request. Past `most`, one line stands for the rest. */
export function leadsOf(report: Report, most: number): Lead[] {
  const sessions = byUrgency(report).flatMap((script) => script.sessions.map((session) => ({ script, session })));
  const all = sessions.flatMap(({ script, session }) => {
    return sessionLeads(session).map((found): Lead => ({
      ...found,
      place: found.place + ownerOf(session, script, report),
    }));
  });

  const urgency = (found: Lead): number => (isWorse(found) ? 0 : 2) + ((found.request ?? found.example) ? 0 : 1);
  const ranked = all.sort((a, b) => urgency(a) - urgency(b));
  if (ranked.length <= most) return ranked;
  const others = ranked.slice(most - 1);
  return [
    ...ranked.slice(0, most - 1),
    ...lead(
      `${others.length} more places`,
      others.flatMap(({ differences }) => differences),
    ),
  ];
}

/** For each flaky script, what failed before it passed. */
export function flakyNotes({ scripts }: Report): string[] {
  const describe = ({ outcome, problems, sessions }: Attempt): string => {
    const [first] = sessions.flatMap(sessionLeads);
    const difference =
      first && [`${first.place}: ${first.counts}.`, first.request, first.why].filter(Boolean).join(' ');
    return problems.find(isError)?.message.replace(/\n.*/s, '') ?? difference ?? outcome;
  };
  return scripts.flatMap(({ path, outcome, earlierAttempts: [first, ...more] = [] }) =>
    outcome === 'flaky' && first
      ? `Flaky: ${path} passed on attempt ${more.length + 2}. At first: ${describe(first)}`
      : [],
  );
}

/** How the server stands, whether or not it matched. */
export function standingOf({ scripts }: Report): string | undefined {
  const sessions = scripts.flatMap((script) => script.sessions).filter(({ score }) => score);
  const part = (key: keyof Score): string | undefined => {
    const sum = (when: 'score' | 'scoreBefore', figure: 'passed' | 'total'): number =>
      sessions.reduce((total, session) => total + (session[when]?.[key][figure] ?? 0), 0);
    const before = sessions.every(({ scoreBefore }) => scoreBefore)
      ? ` (before: ${sum('scoreBefore', 'passed')} of ${sum('scoreBefore', 'total')})`
      : '';
    return sum('score', 'total') > 0 ? `${sum('score', 'passed')} of ${sum('score', 'total')}${before}.` : undefined;
  };
  const [required, optional] = [part('required'), part('optional')];
  return (
    [required && `Required tests passed: ${required}`, optional && `Optional tests passed: ${optional}`]
      .filter(Boolean)
      .join(' ') || undefined
  );
}
