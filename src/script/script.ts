import type { RubyRegex } from './ruby-regex/ruby-regex.js';
import type { Substitution } from './ruby-regex/substitution.js';
import type { Options } from '../support/options.js';
import type { Details } from '../support/problem.js';
import type { ExternalAction } from './actions/index.js';
import { itemsOf, type Node, type Text } from './node.js';
import type { Expectations } from './read-expectations.js';

export interface Script {
  /** Absolute. */
  readonly path: string;
  /** Of its text. */
  readonly digest: string;
  readonly sessions: readonly SessionSpec[];
  /** Each is a command, a `load`, or an `http` action of one request. */
  readonly setup: readonly ExternalAction[];
  readonly steps: readonly Step[];
  readonly rules: readonly Substitution[];
  /** Those that the rules name. */
  readonly replacements: readonly string[];
  readonly waitGroup?: string;
}

export interface SessionSpec extends Expectations {
  readonly name: string;
  readonly suite: Text;
  readonly preset?: Text;
  readonly options: readonly { name: Text; value: Text }[];
  /** Its text is an absolute path, as in `alternates`. */
  readonly expectedFile: Text;
  readonly alternates: readonly { file: Text; conditions: Condition[] }[];
  readonly fields: Partial<Fields>;
}

/** What is compared besides the status. */
export interface Fields {
  readonly messages: boolean;
  readonly resultMessage: boolean;
  readonly requests: boolean;
  readonly io: boolean;
  readonly findings?: boolean;
}

/** What the inputs or flags compare. Requests and io are for scripts alone to turn on. */
export const fieldsFrom = (options: Options, fallback?: boolean): Fields => ({
  messages: options.flag('compare-messages', fallback),
  resultMessage: options.flag('compare-result-message', fallback),
  requests: false,
  io: false,
});

export interface Condition {
  readonly field: string;
  readonly matches?: RubyRegex;
  readonly notMatches?: RubyRegex;
}

export type StableStatus = 'created' | 'waiting' | 'done';

export interface Step {
  readonly at: Details;
  readonly status: StableStatus;
  readonly session?: Text;
  readonly lastCompleted?: Text;
  /** Written as `last_test`: on `done` it names the run's last test, not what was run. */
  readonly byLastTest: boolean;
  readonly setup: readonly ExternalAction[];
  readonly action: Action;
  /** Both in seconds. */
  readonly delay?: number;
  readonly timeout?: number;
  readonly nextSession?: Text;
  readonly stateDescription?: string;
  readonly actionDescription?: string;
}

export interface StartRun {
  readonly kind: 'start_run';
  readonly runnable: Text;
  /** Absent, the session that matched. */
  readonly session?: Text;
  readonly inputs: readonly { name: Text; node: Node }[];
  /** In a partial run: the inputs that keep the session's values, since an earlier part of the same step has output them. */
  readonly keptInputs?: readonly string[];
}

export const BUILT_INS = ['END_SCRIPT', 'NOOP', 'WAIT'] as const;

export type Action = StartRun | ExternalAction | { kind: (typeof BUILT_INS)[number] };

/** Whether a script may run commands. `flag` is `never` for `execute_script`, where a switch lifts it. */
export type CommandPolicy = 'by-name' | 'always' | 'never' | 'flag';

export const isYaml = (path: string): boolean => /\.ya?ml$/i.test(path);

export const isShortId = (id: string): boolean => id === 'suite' || /^\d[\d.]*$/.test(id);

export const isPresetFile = (preset: string): boolean => /\.json(\.erb)?$/i.test(preset);

/** The path after the `@` of an input that names a file. */
export const fileOf = (node: Node): string | undefined =>
  node.kind === 'scalar' && node.text.startsWith('@') ? node.text.slice(1) : undefined;

export const expectedFilesOf = (session: SessionSpec): Text[] =>
  session.expectsPass ? [] : [session.expectedFile, ...session.alternates.map(({ file }) => file)];

/** Whether `step` can match in the named session. */
export const appliesTo = (step: Step, session: string): boolean => (step.session?.text ?? session) === session;

/** The run that `step` may start in the named session. */
export function runStartedIn(session: string, step: Step): StartRun | undefined {
  const { action } = step;
  if (action.kind !== 'start_run') return undefined;
  return (action.session ? action.session.text === session : appliesTo(step, session)) ? action : undefined;
}

export const actionsIn = ({ setup, action }: Step): Action[] => [...setup, action];

export const actionsOf = ({ setup, steps }: Script): Action[] => [...setup, ...steps.flatMap(actionsIn)];

/** The entries of all `http` actions. */
export const requestsOf = (actions: readonly Action[]): Node[] =>
  actions.flatMap((action) => (action.kind === 'http' ? itemsOf(action.node) : []));

/** The entries that may have a `save`. */
export const savingEntries = (actions: readonly Action[]): Node[] =>
  actions.flatMap((action) => ('entry' in action ? (action.entry ?? []) : requestsOf([action])));

export const hasCommands = (script: Script): boolean => actionsOf(script).some(({ kind }) => kind === 'command');

export const isKnownErrorName = (path: string): boolean => /_error\.ya?ml$/.test(path);

export const hasWaits = ({ steps }: Script): boolean => steps.some(({ status }) => status === 'waiting');

/** Where sessions work together, or a test waits for a step, it is not known what a part of the script needs. */
export const canRunInPart = (script: Script): boolean => script.sessions.length === 1 && !hasWaits(script);
