import type { Options } from '../support/options.js';
import type { Details } from '../support/problem.js';
import type { RubyRegex } from '../support/regex/ruby-regex.js';
import type { Substitution } from '../support/regex/substitution.js';
import type { Node, Text } from './node.js';

export interface Script {
  /** Absolute. */
  path: string;
  sessions: SessionSpec[];
  steps: Step[];
  rules: Substitution[];
  waitGroup?: string;
}

export interface SessionSpec {
  name: string;
  suite: Text;
  preset?: Text;
  options: { name: Text; value: Text }[];
  /** Its text is an absolute path, as in `alternates`. */
  expectedFile: Text;
  alternates: { file: Text; conditions: Condition[] }[];
  fields: Partial<Fields>;
}

/** What is compared besides the status. */
export interface Fields {
  messages: boolean;
  resultMessage: boolean;
  requests: boolean;
  io: boolean;
}

/** What the inputs or flags compare. Requests and io are for scripts alone to turn on. */
export const fieldsFrom = (options: Options, fallback: boolean): Fields => ({
  messages: options.flag('compare-messages', fallback),
  resultMessage: options.flag('compare-result-message', fallback),
  requests: false,
  io: false,
});

export interface Condition {
  field: string;
  matches?: RubyRegex;
  notMatches?: RubyRegex;
}

export type StableStatus = 'created' | 'waiting' | 'done';

export interface Step {
  at: Details;
  status: StableStatus;
  session?: Text;
  lastCompleted?: Text;
  /** Written as `last_test`: on `done` it names the run's last test, not what was run. */
  byLastTest: boolean;
  action: Action;
  timeout?: number;
  nextSession?: Text;
  stateDescription?: string;
  actionDescription?: string;
}

export interface StartRun {
  kind: 'start_run';
  runnable: Text;
  /** Absent, the session that matched. */
  session?: Text;
  inputs: { name: Text; node: Node }[];
}

export const BUILT_INS = ['END_SCRIPT', 'NOOP', 'WAIT'] as const;

export type Action =
  | StartRun
  | { kind: 'command'; template: Text }
  | { kind: 'http_get'; template: Text }
  | { kind: (typeof BUILT_INS)[number] };

export const isShortId = (id: string): boolean => id === 'suite' || /^\d[\d.]*$/.test(id);

export const isPresetFile = (preset: string): boolean => /\.json(\.erb)?$/i.test(preset);

/** The path after the `@` of an input that names a file. */
export const fileOf = (node: Node): string | undefined =>
  node.kind === 'scalar' && node.text.startsWith('@') ? node.text.slice(1) : undefined;

export const expectedFilesOf = (session: SessionSpec): Text[] => [
  session.expectedFile,
  ...session.alternates.map(({ file }) => file),
];

/** Whether `step` can match in the named session. */
export const appliesTo = (step: Step, session: string): boolean => (step.session?.text ?? session) === session;

export const isKnownErrorName = (path: string): boolean => /_error\.ya?ml$/.test(path);
