// The first lines of a report: what broke, where and why. Each difference counts in exactly one.
import type { Difference, TextChange } from '../comparer/differences.js';
import { isWorse, KINDS, type Kind } from '../comparer/kinds.js';
import { isError } from '../support/problem.js';
import { clip, groupBy, oneLine, plural } from '../support/values.js';
import {
  isRequiredIn,
  type Attempt,
  type FailOn,
  type Report,
  type Score,
  type SessionReport,
} from '../verdict/report.js';
import { nameOf, unfolded } from '../comparer/findings.js';
import { massChangesOf, type MassChange } from '../comparer/mass-changes.js';
import { byUrgency, nowRunsAndFails, ownerOf } from './words.js';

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

/** A kind of difference in the words that count it. A status stays as it is. */
export const labelOf = (kindOrStatus: string): string =>
  Object.entries(NOUNS).find(([kind]) => kind === kindOrStatus)?.[1][0] ?? kindOrStatus;

const NOW_FAILING: [one: string, many: string] = ['test that now runs and fails', 'tests that now run and fail'];

export function countKinds(differences: readonly Difference[]): string {
  const nounsOf = (difference: Difference) => (nowRunsAndFails(difference) ? NOW_FAILING : NOUNS[difference.kind]);
  const ordered = differences.toSorted((a, b) => KINDS.indexOf(a.kind) - KINDS.indexOf(b.kind));
  return [...groupBy(ordered, (difference) => nounsOf(difference)[0]).values()]
    .map((alike) => `${alike.length} ${alike[0] ? nounsOf(alike[0])[Number(alike.length > 1)] : ''}`)
    .join(', ');
}

function lead(place: string, differences: readonly Difference[], more?: Partial<Lead>): Lead[] {
  const kind = KINDS.find((candidate) => differences.some((difference) => difference.kind === candidate));
  return kind ? [{ kind, place, counts: countKinds(differences), differences, ...more }] : [];
}

const MOST_REASONS = 3;

/** What a test adds to its cause's title. Without a cause, as in an earlier release's report, it is the test's own words. */
function reasonOf(
  { id, cause, whatIsNew, moreResources, changes }: Difference,
  { failingTests }: SessionReport,
): string | undefined {
  if (moreResources) return `A known error is now on ${plural(moreResources, 'more resource')}.`;
  if (whatIsNew) return `New: ${clip(oneLine(whatIsNew.join('; ')), 600)}`;
  if (cause)
    return cause.detail === undefined || cause.title.includes(cause.detail) ? undefined : clip(cause.detail, 300);
  const added = changes.find(({ actual }) => actual?.startsWith('error: '))?.actual?.slice('error: '.length);
  const message = added ?? failingTests.find((test) => test.id === id)?.message;
  return message && clip(oneLine(message), 160);
}

/** The line for the tests that one cause made worse. */
function causeLead(differences: Difference[], session: SessionReport, isRequired: (id: string) => boolean): Lead[] {
  const [first] = differences;
  const groups = new Set(differences.map(({ group = session.name }) => group));
  const place = groups.size > 1 ? `${plural(differences.length, 'test')} in ${groups.size} groups` : [...groups].join();
  const title = first?.cause?.title ?? '';
  const request = differences.find(
    ({ failedRequest }) => failedRequest && title.startsWith(`${failedRequest.request} `),
  )?.failedRequest?.request;
  const reasons = differences.filter(({ followsFrom }) => !followsFrom).flatMap((own) => reasonOf(own, session) ?? []);
  const sentence = title
    .slice(request?.length)
    .trim()
    .replace(/(?<=[^.…)])$/, '.');
  const why = [sentence, [...new Set(reasons)].slice(0, MOST_REASONS).join(' · ')].filter(Boolean).join(' ');
  const isOptional = !differences.some(({ id }) => isRequired(id));
  const counts = `${countKinds(differences)}${isOptional ? ' (optional tests only)' : ''}`;
  return lead(place, differences, { counts, request, why: why || (first && nameOf(first)) });
}

function massChangeLead({ differences, messages, example }: MassChange, { upgrades }: SessionReport): Lead[] {
  const why = upgrades && `That is likely from the new version: ${upgrades.join(', ')}.`;
  return lead(`${messages} messages changed in the same way`, differences, { why, example });
}

/** Under this gate the tests are what is checked, and one that starts to pass may have stopped checking. */
function nowPassingLead(differences: readonly Difference[]): Lead[] {
  const counts = `${plural(differences.length, 'test')} that did not pass before`;
  const why = `Any difference fails this check. Find out why ${clip(differences.map(nameOf).join('; '), 300)} changed before you accept it.`;
  return lead('Now passing', differences, { kind: 'changed', counts, why });
}

function sessionLeads(session: SessionReport, failOn: FailOn): Lead[] {
  const isRequired = isRequiredIn(session);
  const all = unfolded(session);
  const byCause = groupBy(all.filter(isWorse), ({ cause, group }) => cause?.title ?? group ?? '');
  const noise = all.filter((difference) => !isWorse(difference) && difference.isNoise);
  const nowPassing = all.filter(({ kind }) => kind === 'fix' && failOn === 'difference');
  const mild = all.filter(
    (difference) => !isWorse(difference) && !difference.isNoise && !nowPassing.includes(difference),
  );
  const massChanges = massChangesOf(mild);
  const changedAlike = new Set(massChanges.flatMap(({ differences }) => differences));
  return [
    ...[...byCause.values()].flatMap((differences) => causeLead(differences, session, isRequired)),
    ...nowPassingLead(nowPassing),
    ...massChanges.flatMap((change) => massChangeLead(change, session)),
    ...lead('Noise', noise, { why: 'It changes from run to run. The details have rules that remove it.' }),
    ...lead(
      'No worse',
      mild.filter((difference) => !changedAlike.has(difference)),
    ),
  ];
}

/** The worse ones first, and of those the ones that cost the most tests. Past `most`, one line stands for the rest. */
export function leadsOf(report: Report, most: number): Lead[] {
  const sessions = byUrgency(report).flatMap((script) => script.sessions.map((session) => ({ script, session })));
  const all = sessions.flatMap(({ script, session }) => {
    return sessionLeads(session, report.failOn).map((found): Lead => ({
      ...found,
      place: found.place + ownerOf(session, script, report),
    }));
  });

  const cost = (found: Lead): number => (isWorse(found) ? found.differences.length : 0);
  const ranked = all.sort((a, b) => cost(b) - cost(a));
  if (ranked.length <= most) return ranked;
  const others = ranked.slice(most - 1);
  return [
    ...ranked.slice(0, most - 1),
    ...lead(
      `${others.length} more causes and changes`,
      others.flatMap(({ differences }) => differences),
    ),
  ];
}

/** For each flaky script, what failed before it passed. */
export function flakyNotes({ scripts, failOn }: Report): string[] {
  const describe = ({ outcome, problems, sessions }: Attempt): string => {
    const [first] = sessions.flatMap((session) => sessionLeads(session, failOn));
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
  // Beside the base branch's figures, "before" could mean either.
  const earlier = sessions.some(({ againstBase }) => againstBase) ? 'this baseline' : 'before';
  const part = (key: keyof Score): string | undefined => {
    const sum = (when: 'score' | 'scoreBefore', figure: 'passed' | 'total'): number =>
      sessions.reduce((total, session) => total + (session[when]?.[key][figure] ?? 0), 0);
    const before = sessions.every(({ scoreBefore }) => scoreBefore)
      ? ` (${earlier}: ${sum('scoreBefore', 'passed')} of ${sum('scoreBefore', 'total')})`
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
