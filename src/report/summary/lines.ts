// The first lines of a report: what broke, where and why. Each difference counts in exactly one.
import { unfolded } from '../../comparer/change-groups.js';
import type { Difference, TextChange } from '../../comparer/differences.js';
import { isWorse, KINDS, type Kind } from '../../comparer/kinds.js';
import { massChangesOf, type MassChange } from '../../comparer/mass-changes.js';
import { readable } from '../../diagnosis/evidence/brief.js';
import { groupBy } from '../../support/lists.js';
import { clip, commonStart, listed, plural } from '../../support/text.js';
import { isRequiredIn, type FailOn, type Report, type SessionReport } from '../../verdict/report.js';
import { nameOf, statusChange } from '../change-words.js';
import { countKinds, nowRunsAndFails } from '../counts.js';
import { byUrgency, ownerOf } from '../shown.js';

export interface SummaryLine {
  readonly kind: Kind;
  /** Where. */
  readonly place: string;
  /** How many of each kind. */
  readonly counts: string;
  /** The title of their cause. Its text between backticks is code. */
  readonly cause?: string;
  readonly why?: string;
  readonly example?: TextChange;
  readonly differences: readonly Difference[];
  /** How many of them are in required tests that got worse. */
  readonly required?: number;
}

function summaryLine(place: string, differences: readonly Difference[], more?: Partial<SummaryLine>): SummaryLine[] {
  const kind = KINDS.find((candidate) => differences.some((difference) => difference.kind === candidate));
  return kind ? [{ kind, place, counts: countKinds(differences), differences, ...more }] : [];
}

const MOST_REASONS = 3;
/** Of a line about results that got worse. The page has the rest. */
const LONGEST_LINE = 290;
/** A shorter piece of a reason would say nothing. */
const SHORTEST_REASON = 30;

/** A result that got worse, and where it is. */
interface Worse {
  readonly difference: Difference;
  readonly session: SessionReport;
  readonly isRequired: boolean;
  /** Names its script and session, where a report has several. */
  readonly owner: string;
}

/** What a test adds to its cause's title. Without a cause, as in an earlier release's report, it is the test's own words. */
function reasonOf(
  { id, kind, cause, whatIsNew, moreResources, changes }: Difference,
  { failingTests }: SessionReport,
): string | undefined {
  if (moreResources) return `A known error is now on ${plural(moreResources, 'more resource')}.`;
  const news = whatIsNew?.filter((text) => !cause?.title.includes(text.slice(0, -1).slice(-60))) ?? [];
  if (news.length > 0 && (kind !== 'regression' || !cause)) return `New: ${news.map(readable).join('; ')}`;
  if (cause)
    return cause.detail === undefined || cause.title.includes(cause.detail) ? undefined : clip(cause.detail, 300);
  const added = changes.find(({ actual }) => actual?.startsWith('error: '))?.actual?.slice('error: '.length);
  const message = added ?? failingTests.find((test) => test.id === id)?.message;
  return message && clip(readable(message), 160);
}

function placeOfAll(all: readonly Worse[]): string {
  const owners = new Set(all.map(({ owner }) => owner));
  const groups = new Set(all.map(({ difference, session }) => difference.group ?? session.name));
  if (owners.size > 1) return `${plural(all.length, 'test')} in ${owners.size} sessions`;
  return (
    (groups.size > 1 ? `${plural(all.length, 'test')} in ${groups.size} groups` : [...groups].join()) +
    [...owners].join()
  );
}

/** It was skipped before, or its request was refused, and now it gets past that point. */
function getsFurther(difference: Difference): boolean {
  const { expected, changes, failedRequest } = difference;
  const wasRefused = changes.some((change) => /but received [45]\d\d/.test(change.expected ?? ''));
  return (
    nowRunsAndFails(difference) || (expected === 'fail' && wasRefused && !failedRequest && difference.actual === 'fail')
  );
}

/** The line for the tests that one cause made worse. */
function causeLine(all: readonly Worse[]): SummaryLine[] {
  const differences = all.map(({ difference }) => difference);
  const [first] = differences;
  const [place, required] = [placeOfAll(all), all.filter(({ isRequired }) => isRequired).length];
  const isFurther = first?.cause !== undefined && differences.every(getsFurther);
  const verb = all.length === 1 ? 'gets further, and stops' : 'get further, and stop';
  const what = isFurther ? `${plural(all.length, 'test')} now ${verb} at the next fault` : countKinds(differences);
  const counts = `${what}${required === 0 ? ' (optional tests only)' : ''}`;

  const room = Math.max(SHORTEST_REASON, LONGEST_LINE - place.length - counts.length);
  const reasons = all.flatMap(({ difference, session }) =>
    difference.followsFrom ? [] : (reasonOf(difference, session) ?? []),
  );
  const allReasons = [...new Set(reasons)].slice(0, MOST_REASONS).join(' · ');
  // What is new in a known failure matters more than its cause, which may be the old one.
  const isKnown = differences.every(({ kind }) => kind !== 'regression' && kind !== 'new-failure');
  const roomForCause = isKnown && allReasons !== '' ? Math.max(room / 2, room - allReasons.length) : room;
  const cause = first?.cause && clip(first.cause.title.replace(/(?<=[^.…)])$/, '.'), Math.floor(roomForCause));
  const roomLeft = room - (cause?.length ?? 0);
  const why = allReasons || (cause || !first ? '' : nameOf(first));
  const isWorthCutting = (isKnown || !cause) && roomLeft >= SHORTEST_REASON;
  return summaryLine(place, differences, {
    counts,
    cause,
    required,
    why: why.length <= roomLeft || isWorthCutting ? clip(why, roomLeft) : '',
  });
}

function worseIn(session: SessionReport, owner = ''): Worse[] {
  const isRequired = isRequiredIn(session);
  return unfolded(session)
    .filter(isWorse)
    .map((difference) => ({ difference, session, owner, isRequired: isRequired(difference.id) }));
}

/** One cause is one line, in however many sessions it shows. */
const causeLines = (all: readonly Worse[]): SummaryLine[] =>
  [...groupBy(all, ({ difference: { cause, group = '' }, owner }) => cause?.id ?? group + owner).values()].flatMap(
    causeLine,
  );

function massChangeLine({ differences, messages, example }: MassChange, { upgrades }: SessionReport): SummaryLine[] {
  const why = upgrades && `That is likely from the new version: ${upgrades.join(', ')}.`;
  return summaryLine(`${messages} messages changed in the same way`, differences, { why, example });
}

/** Under this gate the tests are what is checked, and one that starts to pass may have stopped checking. */
function nowPassingLine(differences: readonly Difference[]): SummaryLine[] {
  const counts = `${plural(differences.length, 'test')} that did not pass before`;
  const why = `Any difference fails this check. Find out why ${clip(differences.map(nameOf).join('; '), 300)} changed before you accept it.`;
  return summaryLine('Now passing', differences, { kind: 'changed', counts, why });
}

/** It names the shortest of the ids, which is that of the group or suite whose id the others begin with. */
function renamedLine(differences: readonly Difference[]): SummaryLine[] {
  const [first] = differences.toSorted((a, b) => a.id.length - b.id.length);
  const start = commonStart([first?.id ?? '', first?.renamedFrom ?? '']).replace(/[^-]*$/, '');
  const own = (id = ''): string => id.slice(start.length);
  return summaryLine('Renamed', differences, { why: `${own(first?.renamedFrom)} is now ${own(first?.id)}.` });
}

/** For the differences that are no worse. */
function mildLines(session: SessionReport, failOn: FailOn): SummaryLine[] {
  const all = unfolded(session);
  const noise = all.filter((difference) => !isWorse(difference) && difference.isNoise);
  const nowPassing = all.filter(({ kind }) => kind === 'fix' && failOn === 'difference');
  const renamed = all.filter(({ kind }) => kind === 'renamed');
  const listedApart = new Set([...noise, ...nowPassing, ...renamed]);
  const mild = all.filter((difference) => !isWorse(difference) && !listedApart.has(difference));
  const massChanges = massChangesOf(mild);
  const changedAlike = new Set(massChanges.flatMap(({ differences }) => differences));
  return [
    ...nowPassingLine(nowPassing),
    ...renamedLine(renamed),
    ...massChanges.flatMap((change) => massChangeLine(change, session)),
    ...summaryLine('Noise', noise, { why: 'It changes from run to run. The details have rules that remove it.' }),
    ...summaryLine(
      'No worse',
      mild.filter((difference) => !changedAlike.has(difference)),
    ),
  ];
}

export const sessionLines = (session: SessionReport, failOn: FailOn): SummaryLine[] => [
  ...causeLines(worseIn(session)),
  ...mildLines(session, failOn),
];

/** For a kit's author the tests are what changed. Those that changed alike, in whichever scripts, share a line with the old and new text. */
function changedTestLines(report: Report): SummaryLine[] {
  const sessions = report.scripts.flatMap((script) => script.sessions);
  const differences = sessions.flatMap(unfolded);
  const hasLine = ({ kind, isNoise }: Difference): boolean => !isNoise && kind !== 'fix' && kind !== 'renamed';
  const keyOf = ({ kind, expected, actual, changes }: Difference): string =>
    JSON.stringify(kind === 'missing' || kind === 'additional' ? kind : [kind, expected, actual, changes[0]]);
  const lines = [...groupBy(differences.filter(hasLine), keyOf).values()].flatMap((alike) => {
    const [first] = alike;
    const tests = [...new Set(alike.map(nameOf))];
    const isOnBothSides = first?.expected && first.actual;
    const what = isOnBothSides ? statusChange(first) || `still ${first.actual}, with other text` : countKinds(alike);
    const counts = isOnBothSides && alike.length > tests.length ? `${what}, in ${alike.length} results` : what;
    return summaryLine(listed(tests, 3), alike, { counts, example: isOnBothSides ? first.changes[0] : undefined });
  });
  const [first] = sessions;
  const others = first
    ? mildLines({ ...first, differences: differences.filter((own) => !hasLine(own)) }, report.failOn)
    : [];
  return [...lines.sort((a, b) => KINDS.indexOf(a.kind) - KINDS.indexOf(b.kind)), ...others];
}

/** The worse ones first, and of those the ones that cost the most required tests. */
export function summaryLinesOf(report: Report): SummaryLine[] {
  if (report.ofKit) return changedTestLines(report);
  const sessions = byUrgency(report).flatMap((script) =>
    script.sessions.map((session) => ({ session, owner: ownerOf(session, script, report) })),
  );
  const exposesData = ({ differences }: SummaryLine): number => Number(differences[0]?.cause?.id === 'other-patient');
  const worse = causeLines(sessions.flatMap(({ session, owner }) => worseIn(session, owner))).sort(
    (a, b) =>
      exposesData(b) - exposesData(a) ||
      (b.required ?? 0) - (a.required ?? 0) ||
      b.differences.length - a.differences.length,
  );
  const mild = sessions.flatMap(({ session, owner }) =>
    mildLines(session, report.failOn).map((line) => ({ ...line, place: line.place + owner })),
  );
  return [...worse, ...mild];
}

/** Past `most`, one line stands for the rest. */
export function firstLines(ranked: readonly SummaryLine[], most: number): readonly SummaryLine[] {
  if (ranked.length <= most) return ranked;
  const others = ranked.slice(most - 1);
  return [
    ...ranked.slice(0, most - 1),
    ...summaryLine(
      `${others.length} more causes and changes`,
      others.flatMap(({ differences }) => differences),
    ),
  ];
}
