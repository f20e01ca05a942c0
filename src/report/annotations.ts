import { changeGroupsOf } from '../comparer/change-groups.js';
import { isWorse } from '../comparer/kinds.js';
import { groupBy } from '../support/lists.js';
import { isError, type Problem } from '../support/problem.js';
import { clip } from '../support/text.js';
import { failsGate } from '../verdict/conclusion.js';
import type { Report, ScriptReport } from '../verdict/report.js';
import { changeGroupLines } from './plain-text.js';
import { baselineNote } from './session-notes.js';
import { attemptsOf, byUrgency } from './shown.js';

export interface Annotation {
  level: 'error' | 'warning';
  title: string;
  message: string;
  file?: string;
  line?: number;
  column?: number;
}

const MOST_CHARACTERS = 4000;

function fromProblem(problem: Problem, level: Annotation['level'], script?: ScriptReport): Annotation {
  const { message, hint, file = script?.path, line, column } = problem;
  return {
    level,
    title: 'Inferno',
    message: clip([message, hint].filter(Boolean).join('\n'), MOST_CHARACTERS),
    file,
    line,
    column,
  };
}

function fromScript(script: ScriptReport, level: Annotation['level']): Annotation[] {
  if (script.outcome === 'known-error') return [];
  return attemptsOf(script).flatMap(({ attempt }) => [
    ...attempt.problems.map((problem) => fromProblem(problem, isError(problem) ? level : 'warning', script)),
    ...attempt.sessions.flatMap((session) =>
      [...groupBy(changeGroupsOf(session), ({ differences }) => String(differences[0].line)).values()].map(
        (changeGroups): Annotation => {
          const lines = [
            `The session ${session.name} ${baselineNote(session)}`,
            ...changeGroups.slice(0, 20).flatMap(changeGroupLines),
          ];
          const first = changeGroups[0]?.differences[0];
          const title = `Inferno: ${first && isWorse(first) ? first.kind : script.outcome}`;
          return {
            level,
            title,
            message: clip(lines.join('\n'), MOST_CHARACTERS),
            file: script.path,
            line: first?.line ?? 1,
          };
        },
      ),
    ),
  ]);
}

/** The most urgent first, and each script's first before any script's second: GitHub shows ten of a level. */
export function annotationsOf(report: Report): Annotation[] {
  const perScript = byUrgency(report).map((script) =>
    fromScript(script, failsGate(script, report.failOn) ? 'error' : 'warning'),
  );
  const turns = perScript
    .flatMap((list) => list.map((annotation, turn) => ({ annotation, turn })))
    .sort((a, b) => a.turn - b.turn);
  return [
    ...report.problems.map((problem) => fromProblem(problem, problem.severity)),
    ...turns.map(({ annotation }) => annotation),
  ];
}
