import type { Difference } from '../comparer/differences.js';
import type { FixKind, Proof } from '../diagnosis/causes/need.js';
import type { FaultyResource } from '../diagnosis/evidence/faulty-resource.js';
import { Lineage } from '../inferno/lineage.js';
import type { RecordedExchange } from '../inferno/recorded-exchange.js';
import type { Versions } from '../inferno/versions.js';
import type { TakenStep } from '../orchestrator/driver.js';
import type { Ending } from '../orchestrator/execution.js';
import { sumBy } from '../support/lists.js';
import { FAIL_ON } from '../support/option-table.js';
import type { Outage, Problem } from '../support/problem.js';

export const PASSING = ['passed', 'flaky', 'known-error', 'updated'] as const;
/** The first four count as passing. */
export type Outcome =
  (typeof PASSING)[number] | 'mismatch' | 'no-baseline' | 'timeout' | 'error' | 'invalid' | 'cancelled';

export type FailOn = (typeof FAIL_ON)[number];

export interface FailingTest {
  readonly id: string;
  readonly shortId: string;
  readonly title: string;
  readonly result: string;
  readonly message?: string;
  readonly requests: readonly string[];
  /** All of them; `requests` holds the first. */
  readonly requestCount: number;
  /** For a test that got worse, those of its requests that fit the budget. For a cause's example, one. */
  readonly exchanges?: readonly RecordedExchange[];
  /** Inferno's id of the one that shows the fault. Another test may have sent it. */
  readonly requestId?: string;
  readonly resource?: FaultyResource;
}

export interface ListedResult {
  readonly id: string;
  readonly shortId: string;
  readonly title: string;
  readonly result: string;
  readonly optional: boolean;
  readonly isGroup?: boolean;
  /** For a group that Inferno can run: whether a partial run can check it without the tests before it. */
  readonly runsAlone?: boolean;
  /** For a group that runs alone: how many requests its tests sent, with those of the groups that give it inputs. */
  readonly requestCount?: number;
  /** Of its group, where its own id does not start with that. */
  readonly parentId?: string;
  /** The ids of those that it verifies. */
  readonly requirements?: readonly string[];
}

/** One cause of tests that do not pass. Tests go by their short ids. */
export interface ToFix {
  /** The same in every run with that fault. Absent in the reports of earlier releases. */
  readonly id?: string;
  readonly title: string;
  /** Absent in the reports of earlier releases. */
  readonly kind?: FixKind;
  readonly required: number;
  readonly optional: number;
  readonly tests: readonly string[];
  /** The test that shows it best, and Inferno's id of the request that shows the fault. */
  readonly example?: { readonly test: string; readonly requestId?: string };
  readonly proof?: Proof;
  /** For resource types that the server lacks: the tests of each that ask for it, and their profiles. */
  readonly absentTypes?: readonly {
    readonly type: string;
    readonly tests: readonly string[];
    readonly profiles: readonly string[];
  }[];
  readonly missing?: readonly {
    readonly profile: string;
    readonly test: string;
    readonly elements: readonly string[];
  }[];
  /** What each test says, where they differ. */
  readonly details?: readonly { readonly place: string; readonly test: string; readonly text: string }[];
}

const exposesData = ({ proof }: ToFix): number => Number(proof?.rule === 'other-patient');

/** A search that returns other patients' data comes first, and then the cause with the most required tests. */
export const byTestsHeldBack = (a: ToFix, b: ToFix): number =>
  exposesData(b) - exposesData(a) || b.required - a.required || b.optional - a.optional;

export type Score = Record<'required' | 'optional', { readonly passed: number; readonly total: number }>;

/** The required or the optional tests of several scores together. */
export const totalOf = (scores: readonly (Score | undefined)[], tests: keyof Score): Score[keyof Score] => ({
  passed: sumBy(scores, (score) => score?.[tests].passed ?? 0),
  total: sumBy(scores, (score) => score?.[tests].total ?? 0),
});

/** An `allow` entry, with the results that it let stand. */
export interface AllowedTests {
  readonly reason: string;
  readonly until?: string;
  readonly line?: number;
  readonly tests: readonly Pick<FailingTest, 'id' | 'shortId' | 'title' | 'result'>[];
}

/** A baseline against the base branch's, which stands where a run has its expected results. */
export interface AgainstBase {
  readonly differences: readonly Difference[];
  readonly score: Score;
  readonly scoreBefore: Score;
}

/** A deleted script or baseline, or a script that compares less. The message continues the file's name. */
export interface BaseNote {
  readonly file: string;
  readonly message: string;
}

export interface BaseReport {
  readonly name: string;
  readonly notes: readonly BaseNote[];
  /** Why some of it could not be read. */
  readonly unreadable?: string;
}

export interface SessionReport {
  readonly name: string;
  readonly id: string;
  readonly url: string;
  readonly expectedFile: string;
  /** With a proposal: of the expected file as the run read it. */
  readonly expectedDigest?: string;
  /** Why an alternate expected file was chosen. */
  readonly expectedReason?: string;
  /** `expect: pass` stands in place of the expected file. */
  readonly expectsPass?: boolean;
  /** Whose fault it is that the server was not judged. */
  readonly outage?: Outage;
  /** What to know before trusting the results. */
  readonly cautions?: readonly string[];
  /** A failure in the baseline has outlived its `allow` entry. */
  readonly isOverdue?: boolean;
  readonly allowed?: readonly AllowedTests[];
  /** By `message_types` and `ignore_messages`. */
  readonly messagesLeftOut?: number;
  /** How many requests of our own were sent to the server after the session. */
  readonly followUpRequests?: number;
  /** `report-bodies` kept some bodies out of the report. */
  readonly bodiesLeftOut?: boolean;
  /** Absent when nothing was compared. */
  readonly matched?: boolean;
  /** Tests by their own status. */
  readonly counts: Record<string, number>;
  readonly results?: readonly ListedResult[];
  /** Of the requirements that its results list. */
  readonly requirementTexts?: readonly { readonly id: string; readonly text: string }[];
  /** How the server stands, and how it stood in the expected file. */
  readonly score?: Score;
  readonly scoreBefore?: Score;
  /** How many required tests pass in the expected file, and do not now. */
  readonly lostPasses?: number;
  /** Where the change under test touches the expected file. */
  readonly againstBase?: AgainstBase;
  /** In a partial run: the chosen tests, with their statuses now and in the expected file. */
  readonly chosen?: readonly { readonly test: string; readonly result: string; readonly expected?: string }[];
  /** Each tool that has another version than in the expected file. */
  readonly upgrades?: readonly string[];
  /** For a session that was judged whole. The cause with the most required tests is first. */
  readonly toFix?: readonly ToFix[];
  readonly failingTests: readonly FailingTest[];
  readonly differences: readonly Difference[];
  /** Lines for `normalized_strings` that remove the differences that are noise. */
  readonly suggestedRules: readonly string[];
  /** In the report folder. */
  readonly actualFile?: string;
  readonly csvFile?: string;
  readonly proposedFile?: string;
}

export interface Attempt {
  readonly outcome: Outcome;
  /** How far the steps got. Absent when no session was asked for. */
  readonly ending?: Ending;
  readonly durationMs: number;
  readonly problems: readonly Problem[];
  readonly sessions: readonly SessionReport[];
  readonly steps: readonly TakenStep[];
}

/** What the baselines of all scripts show of one suite's tests, which go by their short ids. */
export interface SuiteCoverage {
  readonly id: string;
  readonly tests: number;
  readonly neverRun: readonly string[];
  /** These two list only tests that some script runs. */
  readonly neverPassed: readonly string[];
  readonly neverFailed: readonly string[];
}

export interface Coverage {
  readonly suites: readonly SuiteCoverage[];
  /** The tests and suites that the change under test adds, and that no script runs. */
  readonly addedUnrun?: readonly string[];
}

/** A flag of the CLI. `<SECRET:NAME>` in its value stands for an environment variable. */
export interface RerunFlag {
  /** @pattern ^[a-z][a-z-]*$ */
  readonly name: string;
  readonly value: string;
}

export interface ScriptReport extends Attempt {
  /** Relative to the workspace, like every path here. */
  readonly path: string;
  /** Of the script as the run read it. */
  readonly digest?: string;
  /** In a partial run: the ids that it was for. */
  readonly only?: readonly string[];
  /** For a script with differences or causes: how the CLI runs it in the same way. */
  readonly flags?: readonly RerunFlag[];
  /** The GitHub job that ran it, with its matrix values. */
  readonly job?: string;
  /** Where in the workspace its repository was checked out, and which that is. */
  readonly checkout?: { readonly folder: string; readonly repository?: string };
  readonly logFile?: string;
  readonly screenshots?: readonly string[];
  /** The failed attempts before this one. */
  readonly earlierAttempts?: readonly Attempt[];
}

/**
 * @asType integer
 * @minimum 1
 * @maximum 10000
 */
type Ordinal = number;

export interface Shard {
  readonly index: Ordinal;
  readonly total: Ordinal;
}

/**
 * `npm run bundle` makes the JSON schema of report.json from this type. Later releases may add properties.
 * @title inferno-regression report
 */
export interface Report {
  readonly version: 1;
  readonly conclusion: 'success' | 'failure';
  readonly mode: 'run' | 'check';
  readonly failOn: FailOn;
  /** The repository is a test kit's own, where the tests are what changes. */
  readonly ofKit?: boolean;
  readonly coverage?: Coverage;
  /** Only some tests were run. */
  readonly partial?: boolean;
  readonly durationMs: number;
  readonly inferno?: Versions & { url: string };
  /** `scripts` and `digest` describe all the scripts of all the shards. */
  readonly shard?: Shard & { scripts: number; digest: string };
  /** The GitHub job that wrote it. */
  readonly job?: { key: string; attempt: Ordinal; runner: string; at: string };
  /** The branch that the baselines were compared with. */
  readonly base?: BaseReport;
  /** Of the run as a whole. An error here fails it. */
  readonly problems: readonly Problem[];
  readonly scripts: readonly ScriptReport[];
}

export const hasPassingOutcome = ({ outcome }: Attempt): boolean => (PASSING as readonly Outcome[]).includes(outcome);

export const lineageIn = ({ results = [] }: Pick<SessionReport, 'results'>): Lineage =>
  new Lineage(new Map(results.flatMap(({ id, parentId }) => (parentId === undefined ? [] : [[id, parentId]]))));

/** Gives whether neither a result nor a group above it is optional. */
export function isRequiredIn(session: SessionReport): (id: string) => boolean {
  const [lineage, optional] = [
    lineageIn(session),
    new Set(session.results?.flatMap((result) => (result.optional ? result.id : []))),
  ];
  return (id) => ![id, ...lineage.above(id)].some((own) => optional.has(own));
}

/** A path of a script's report, by default its own, from the root of its repository. */
export const pathInRepository = ({ checkout, path: own }: ScriptReport, path = own): string =>
  checkout?.folder && path.startsWith(`${checkout.folder}/`) ? path.slice(checkout.folder.length + 1) : path;

/** The report with each file of its folder renamed, or dropped. */
export function withFiles(report: Report, rename: (file: string) => string | undefined): Report {
  const move = (file: string | undefined): string | undefined => file && rename(file);
  const moveSession = (session: SessionReport): SessionReport => ({
    ...session,
    actualFile: move(session.actualFile),
    csvFile: move(session.csvFile),
    proposedFile: move(session.proposedFile),
  });
  const scripts = report.scripts.map((script) => ({
    ...script,
    logFile: move(script.logFile),
    screenshots: script.screenshots?.flatMap((file) => rename(file) ?? []),
    sessions: script.sessions.map(moveSession),
  }));
  return { ...report, scripts };
}
