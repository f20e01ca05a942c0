// What the summary keeps folded: every difference, by script and group.
import { changeGroupsOf, type ChangeGroup } from '../../comparer/change-groups.js';
import type { Difference, TextChange } from '../../comparer/differences.js';
import { isWorse, type Kind } from '../../comparer/kinds.js';
import { excerpt } from '../../comparer/word-diff.js';
import { groupBy } from '../../support/lists.js';
import { formatProblem, isError, type Problem } from '../../support/problem.js';
import { hasPassingOutcome, type FailOn, type ScriptReport, type SessionReport } from '../../verdict/report.js';
import { changeLabel, foldedNote, followersNote, groupOf, statusChange, subjectOf } from '../change-words.js';
import { baselineNote, exceptionsOf, rulesIntro } from '../session-notes.js';
import { attemptsOf } from '../shown.js';
import type { Piece } from './budget.js';
import { escapeMarkdown, fenced, plain, tableHead, tableRow } from './text.js';

export interface Block extends Piece {
  script?: ScriptReport;
  problem?: Problem;
  differences?: Difference[];
}

/** What is kept first when not all fits. Within a rank, scripts take turns. */
export const RANK = {
  run: 0,
  firstFailures: 1,
  serious: 2,
  failures: 3,
  mild: 4,
  passes: 5,
  warnings: 6,
  baselines: 7,
};
const turn = (rank: number, index: number): number => rank + index / (index + 1);

export const ICONS: Record<Kind, string> = {
  regression: '🔴',
  'new-failure': '🔴',
  'more-errors': '🔴',
  'other-failure': '🔴',
  unjudged: '🔴',
  missing: '🔴',
  changed: '🟡',
  additional: '🟡',
  renamed: '⚪',
  drift: '⚪',
  fix: '🟢',
};
const TAGS = { same: ['', ''], removed: ['<del>', '</del>'], added: ['<ins>', '</ins>'] };
const MOST_CHANGES = 4;

export const changeText = (change: TextChange): string =>
  `${changeLabel(change)}: ${excerpt(change)
    .map((segment) => TAGS[segment.kind].join(escapeMarkdown(segment.text)))
    .join('')}`;

function changeGroupRow(changeGroup: ChangeGroup, failOn: FailOn): string {
  const { kind, differences, changes, folded } = changeGroup;
  const status = statusChange(differences[0]);
  const lines = [
    status && `**${plain(status)}**`,
    ...changes.slice(0, MOST_CHANGES).map(changeText),
    changes.length > MOST_CHANGES && `and ${changes.length - MOST_CHANGES} more changes`,
  ];
  const notes = [followersNote(changeGroup), foldedNote(folded)]
    .filter(Boolean)
    .map((note) => `<br><sub>${plain(note, 6000)}</sub>`);
  return tableRow([
    `${ICONS[kind === 'fix' && failOn === 'difference' ? 'changed' : kind]} ${kind}`,
    plain(subjectOf(changeGroup), 6000) + notes.join(''),
    lines.filter(Boolean).join('<br>'),
  ]);
}

function changeGroupBlocks(session: SessionReport, head: Piece, failOn: FailOn): Block[] {
  const ranked = changeGroupsOf(session).map((changeGroup, index) => ({ changeGroup, index }));
  return [...groupBy(ranked, ({ changeGroup }) => groupOf(changeGroup) ?? '')].flatMap(([group, changeGroups]) => {
    const heading = { text: tableRow(['', `**${plain(group)}**`, '']), under: head };
    const rows = changeGroups.map(({ changeGroup, index }) => ({
      text: changeGroupRow(changeGroup, failOn),
      priority: turn(isWorse(changeGroup) ? RANK.serious : RANK.mild, index),
      under: group ? heading : head,
      differences: [...changeGroup.differences, ...changeGroup.followers],
    }));
    return group ? [heading, ...rows] : rows;
  });
}

function sessionBlocks(session: SessionReport, under: Piece, quiet: boolean, failOn: FailOn): Block[] {
  const { matched, expectedReason, suggestedRules } = session;
  const exceptions = exceptionsOf(session).map((line) => ({
    text: `\n${plain(line, 1000)}`,
    priority: RANK.warnings,
    under,
  }));
  if (matched === undefined || (quiet && matched && !expectedReason)) return exceptions;

  const note = { text: `\nThe session <b>${plain(session.name)}</b> ${plain(baselineNote(session), 1000)}.`, under };
  if (matched) return [{ ...note, priority: RANK.baselines }, ...exceptions];

  const head = { text: tableHead(['Kind', 'Test', 'Change']), under: note };
  const rules = {
    text: `\n${plain(rulesIntro(session))}\n\n${fenced(suggestedRules.join('\n'), 'yaml')}`,
    priority: RANK.mild,
    under: note,
  };
  return [
    note,
    head,
    ...changeGroupBlocks(session, head, failOn),
    ...(suggestedRules.length > 0 ? [rules] : []),
    ...exceptions,
  ];
}

/** `isShown` says whether a problem is already shown above the fold. */
export function detailBlocks(script: ScriptReport, failOn: FailOn, isShown: (problem: Problem) => boolean): Block[] {
  const heading = { text: `\n### ${plain(script.path)}: ${script.outcome}` };
  const attempts = attemptsOf(script).flatMap(({ attempt, caption }) => {
    const under = caption ? { text: `\n${caption}:`, under: heading } : heading;
    const problems = attempt.problems
      .filter((problem) => !isShown(problem))
      .map((problem, index) => ({
        text: `\n${fenced(formatProblem(problem, script.path))}`,
        priority: turn(isError(problem) && !hasPassingOutcome(script) ? RANK.serious : RANK.warnings, index),
        under,
        problem,
      }));
    return [
      ...(caption ? [under] : []),
      ...problems,
      ...attempt.sessions.flatMap((session) => sessionBlocks(session, under, hasPassingOutcome(attempt), failOn)),
    ];
  });
  return [heading, ...attempts];
}
