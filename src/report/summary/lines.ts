// The first lines of a report: what broke, where and why. Each difference counts in exactly one.
import { unfolded } from '../../comparer/change-groups.js';
import type { Difference, TextChange } from '../../comparer/differences.js';
import { isWorse, KINDS, type Kind } from '../../comparer/kinds.js';
import { massChangesOf, type MassChange } from '../../comparer/mass-changes.js';
import { groupBy } from '../../support/lists.js';
import { clip, oneLine, plural } from '../../support/text.js';
import { isRequiredIn, type FailOn, type Report, type SessionReport } from '../../verdict/report.js';
import { nameOf } from '../change-words.js';
import { countKinds } from '../counts.js';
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
}

function summaryLine(place: string, differences: readonly Difference[], more?: Partial<SummaryLine>): SummaryLine[] {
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
function causeLine(
  differences: Difference[],
  session: SessionReport,
  isRequired: (id: string) => boolean,
): SummaryLine[] {
  const [first] = differences;
  const groups = new Set(differences.map(({ group = session.name }) => group));
  const place = groups.size > 1 ? `${plural(differences.length, 'test')} in ${groups.size} groups` : [...groups].join();

  const reasons = differences.filter(({ followsFrom }) => !followsFrom).flatMap((own) => reasonOf(own, session) ?? []);
  const cause = first?.cause?.title.replace(/(?<=[^.…)])$/, '.');
  const why = [...new Set(reasons)].slice(0, MOST_REASONS).join(' · ');
  const isOptional = !differences.some(({ id }) => isRequired(id));
  const counts = `${countKinds(differences)}${isOptional ? ' (optional tests only)' : ''}`;
  return summaryLine(place, differences, { counts, cause, why: (cause ?? why) ? why : first && nameOf(first) });
}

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

export function sessionLines(session: SessionReport, failOn: FailOn): SummaryLine[] {
  const isRequired = isRequiredIn(session);
  const all = unfolded(session);
  const byCause = groupBy(all.filter(isWorse), ({ cause, group }) => cause?.id ?? group ?? '');
  const noise = all.filter((difference) => !isWorse(difference) && difference.isNoise);
  const nowPassing = all.filter(({ kind }) => kind === 'fix' && failOn === 'difference');
  const mild = all.filter(
    (difference) => !isWorse(difference) && !difference.isNoise && !nowPassing.includes(difference),
  );
  const massChanges = massChangesOf(mild);
  const changedAlike = new Set(massChanges.flatMap(({ differences }) => differences));
  return [
    ...[...byCause.values()].flatMap((differences) => causeLine(differences, session, isRequired)),
    ...nowPassingLine(nowPassing),
    ...massChanges.flatMap((change) => massChangeLine(change, session)),
    ...summaryLine('Noise', noise, { why: 'It changes from run to run. The details have rules that remove it.' }),
    ...summaryLine(
      'No worse',
      mild.filter((difference) => !changedAlike.has(difference)),
    ),
  ];
}

/** The worse ones first, and of those the ones that cost the most tests. */
export function summaryLinesOf(report: Report): SummaryLine[] {
  const all = byUrgency(report).flatMap((script) =>
    script.sessions.flatMap((session) =>
      sessionLines(session, report.failOn).map((line) => ({
        ...line,
        place: line.place + ownerOf(session, script, report),
      })),
    ),
  );
  const cost = (line: SummaryLine): number => (isWorse(line) ? line.differences.length : 0);
  return all.sort((a, b) => cost(b) - cost(a));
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
