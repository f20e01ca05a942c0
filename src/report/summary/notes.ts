// The sentences of a summary that are about the whole run.
import { unfolded } from '../../comparer/change-groups.js';
import { isWorse } from '../../comparer/kinds.js';
import { sumBy } from '../../support/lists.js';
import { isError } from '../../support/problem.js';
import { plural } from '../../support/text.js';
import { advisesAccepting, fixesNotInBaseline, passesGivenUp } from '../../verdict/acceptance.js';
import type { Attempt, Report, Score, SessionReport } from '../../verdict/report.js';
import { passedOf } from '../counts.js';
import { rewordingNotes } from '../session-notes.js';
import { sessionLines } from './lines.js';

/** Each once, however many sessions have it. */
export function cautionsOf({ scripts }: Report): string[] {
  const sessions = scripts.flatMap((script) => script.sessions);
  const cautions = new Set(sessions.flatMap((session) => session.cautions ?? []));
  return [...cautions, ...rewordingNotes(sessions.flatMap(({ differences }) => differences))];
}

export function staleNote(report: Report): string | undefined {
  const better = fixesNotInBaseline(report);
  if (better.length === 0 || !advisesAccepting(report)) return undefined;
  return `The baseline is stale: ${plural(better.length, 'result')} got better, and could break again without failing this check. Accept these results to hold the gain.`;
}

/** What accepting these sessions' results gives up. A first baseline gives up nothing, and says nothing. */
export function passesLostByAccepting(sessions: readonly SessionReport[]): string | undefined {
  const replacing = sessions.filter(({ matched }) => matched === false);
  const count = replacing.flatMap(passesGivenUp).length;
  if (replacing.length === 0) return undefined;
  if (count > 0) return `${plural(count, 'required test')} ${count === 1 ? 'stops' : 'stop'} passing.`;
  const worse = replacing.flatMap(unfolded).filter(isWorse).length;
  return `No required test stops passing${worse > 0 ? `, but ${plural(worse, 'result')} ${worse === 1 ? 'gets' : 'get'} worse` : ''}.`;
}

/** For each flaky script, what failed before it passed. */
export function flakyNotes({ scripts, failOn }: Report): string[] {
  const describe = ({ outcome, problems, sessions }: Attempt): string => {
    const [first] = sessions.flatMap((session) => sessionLines(session, failOn));
    const difference = first && [`${first.place}: ${first.counts}.`, first.cause, first.why].filter(Boolean).join(' ');
    return problems.find(isError)?.message.replace(/\n.*/s, '') ?? difference ?? outcome;
  };
  return scripts.flatMap(({ path, outcome, earlierAttempts: [first, ...more] = [] }) =>
    outcome === 'flaky' && first
      ? `Flaky: ${path} passed on attempt ${more.length + 2}. At first: ${describe(first)}`
      : [],
  );
}

export function followUpNote({ scripts }: Report): string | undefined {
  const count = sumBy(
    scripts.flatMap(({ sessions }) => sessions),
    ({ followUpRequests = 0 }) => followUpRequests,
  );
  return count > 0 ? `To explain the failures, ${plural(count, 'follow-up request')} went to the server.` : undefined;
}

/** How the server stands, whether or not it matched. */
export function scoreNote({ scripts }: Report): string | undefined {
  const sessions = scripts.flatMap((script) => script.sessions).filter(({ score }) => score);
  // Beside the base branch's figures, "before" could mean either.
  const earlier = sessions.some(({ againstBase }) => againstBase) ? 'this baseline' : 'before';
  const hasBefore = sessions.every(({ scoreBefore }) => scoreBefore);
  const part = (tests: keyof Score): string | undefined => {
    if (!sessions.some(({ score }) => score?.[tests].total)) return undefined;
    const before = hasBefore ? ` (${earlier}: ${passedOf(sessions, 'scoreBefore', tests)})` : '';
    return `${passedOf(sessions, 'score', tests)}${before}.`;
  };
  const [required, optional] = [part('required'), part('optional')];
  return (
    [required && `Required tests passed: ${required}`, optional && `Optional tests passed: ${optional}`]
      .filter(Boolean)
      .join(' ') || undefined
  );
}
