// What a report says first. The console, the comment and the page only lay it out.
import { acceptableSessions, advisesAccepting, hasResultsToAccept } from '../../verdict/acceptance.js';
import { failsGate } from '../../verdict/conclusion.js';
import type { FailOn, Report, ScriptReport } from '../../verdict/report.js';
import { byUrgency } from '../shown.js';
import { baseChangesOf, type BaseChanges } from './base-changes.js';
import { headline, lossUnderGreen } from './headline.js';
import { summaryLinesOf, type SummaryLine } from './lines.js';
import { cautionsOf, flakyNotes, followUpNote, passesLostByAccepting, scoreNote, staleNote } from './notes.js';
import { fixesOf, type Fix } from './to-fix.js';

export type Tone = 'good' | 'warn' | 'bad';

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
  readonly scripts: readonly { readonly script: ScriptReport; readonly tone: Tone }[];
  /** Present when there are results that could become a baseline. `price` is what that would give up. */
  readonly accepting?: { readonly intro: string; readonly price?: string };
}

function toneOf(script: ScriptReport, failOn: FailOn): Tone {
  if (failsGate(script, failOn)) return 'bad';
  return script.outcome === 'passed' || script.outcome === 'known-error' ? 'good' : 'warn';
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
  cautions: [...cautionsOf(report), ...flakyNotes(report)],
  lines: summaryLinesOf(report),
  notes: [scoreNote(report), staleNote(report), followUpNote(report)].filter((note) => note !== undefined),
  baseChanges: baseChangesOf(report),
  fixes: fixesOf(report),
  scripts: byUrgency(report).map((script) => ({ script, tone: toneOf(script, report.failOn) })),
  accepting: hasResultsToAccept(report) ? acceptingOf(report) : undefined,
});

/** A title's pieces, of which every second one stood between backticks. Ruby's `name' is no such piece. */
export const splitAtCode = (text: string): string[] => text.split(/(?<!`)`([^`'\n]+)`(?!`)/);
