// What a report says first. The console, the comment and the page only lay it out.
import { unfolded } from '../../comparer/change-groups.js';
import { withoutQueries } from '../../support/http/urls.js';
import { isError } from '../../support/problem.js';
import { clip } from '../../support/text.js';
import { acceptableSessions, advisesAccepting, hasResultsToAccept } from '../../verdict/acceptance.js';
import { failsGate } from '../../verdict/conclusion.js';
import type { FailOn, Report, ScriptReport } from '../../verdict/report.js';
import { countKinds } from '../counts.js';
import { unrunNotes } from '../coverage.js';
import { byUrgency } from '../shown.js';
import { baseChangesOf, type BaseChanges } from './base-changes.js';
import { headline, lossUnderGreen } from './headline.js';
import { summaryLinesOf, type SummaryLine } from './lines.js';
import { cautionsOf, flakyNotes, followUpNote, passesLostByAccepting, scoreNote, staleNote } from './notes.js';
import { fixesOf, type Fix } from './to-fix.js';

export type Tone = 'good' | 'warn' | 'bad';

export interface ScriptSummary {
  readonly script: ScriptReport;
  readonly tone: Tone;
  /** Its outcome, or a kinder word for a mismatch that passes the gate. */
  readonly label: string;
  /** Why it fails the run. */
  readonly reason?: string;
}

export interface Summary {
  readonly headline: string;
  readonly tone: Tone;
  /** What to know before trusting the results. */
  readonly cautions: readonly string[];
  /** What changed. */
  readonly lines: readonly SummaryLine[];
  /** How the server stands. */
  readonly notes: readonly string[];
  readonly baseChanges?: BaseChanges;
  readonly fixes: readonly Fix[];
  /** The most urgent first. */
  readonly scripts: readonly ScriptSummary[];
  /** Present when there are results that could become a baseline. `price` is what that would give up. */
  readonly accepting?: { readonly intro: string; readonly price?: string };
}

function reasonOfFailure({ problems, sessions, outcome }: ScriptReport): string {
  const [firstLine] = problems.find(isError)?.message.split('\n') ?? [];
  const differences = countKinds(sessions.flatMap(unfolded));
  const otherwise = outcome === 'no-baseline' ? 'it has no baseline yet' : outcome;
  return clip(withoutQueries(firstLine ?? (differences || otherwise)), 200);
}

function summarizeScript(script: ScriptReport, failOn: FailOn): ScriptSummary {
  const { outcome, sessions } = script;
  if (failsGate(script, failOn)) return { script, tone: 'bad', label: outcome, reason: reasonOfFailure(script) };
  if (outcome === 'mismatch' && !failsGate(script, 'regression')) {
    const isBetter = sessions.flatMap(unfolded).some(({ kind }) => kind === 'fix');
    return { script, tone: 'good', label: isBetter ? 'better' : 'no worse' };
  }
  return { script, tone: outcome === 'passed' || outcome === 'known-error' ? 'good' : 'warn', label: outcome };
}

function toneOfRun(report: Report): Tone {
  if (report.conclusion !== 'success') return 'bad';
  return lossUnderGreen(report) ? 'warn' : 'good';
}

const acceptingOf = (report: Report): Summary['accepting'] => ({
  intro: advisesAccepting(report)
    ? 'If these results are right, accept them'
    : 'To accept these results, though some got worse',
  price: passesLostByAccepting(acceptableSessions(report)),
});

export const summarize = (report: Report): Summary => ({
  headline: headline(report),
  tone: toneOfRun(report),
  cautions: [...cautionsOf(report), ...flakyNotes(report), ...unrunNotes(report)],
  lines: summaryLinesOf(report),
  notes: [scoreNote(report), staleNote(report), followUpNote(report)].filter((note) => note !== undefined),
  baseChanges: baseChangesOf(report),
  fixes: fixesOf(report),
  scripts: byUrgency(report).map((script) => summarizeScript(script, report.failOn)),
  accepting: hasResultsToAccept(report) ? acceptingOf(report) : undefined,
});

/** A title's pieces, of which every second one stood between backticks. Ruby's `name' is no such piece. */
export const splitAtCode = (text: string): string[] => text.split(/(?<!`)`([^`'\n]+)`(?!`)/);
