export interface Position {
  readonly line: number;
  readonly column: number;
  readonly length: number;
}

export const CAUSES = ['inferno', 'malformed', 'commands', 'validator', 'browser', 'server', 'terminology'] as const;

/** The causes that leave a server unjudged, and that may be gone on the next try. */
export const OUTAGES = ['inferno', 'validator', 'terminology', 'server'] as const;
export type Outage = (typeof OUTAGES)[number];

export interface Problem extends Partial<Position> {
  readonly severity: 'error' | 'warning';
  readonly message: string;
  /** What to do about it. */
  readonly hint?: string;
  /** Relative to the workspace. Absent, the problem is in the script. */
  readonly file?: string;
  /** The text of the line. */
  readonly source?: string;
  /**
   * `inferno`: Inferno is at fault. `malformed`: a file cannot be parsed, which crashes the Ruby CLI.
   * `commands`: the script's commands are not permitted. `validator`: it or the FHIRPath service is down.
   * `browser`: there is none that starts. `server`: the server under test rejected every request, or is not there.
   * `terminology`: the validator could not reach its terminology server.
   */
  readonly cause?: (typeof CAUSES)[number];
  /** It is an exception in the repository's own kit, and `file` and `line` say where. */
  readonly raisedInKit?: boolean;
  /** For a warning about a workflow input that no run declared: its key. */
  readonly unusedInput?: string;
  /** A warning that means the script cannot pass: `check` makes it an error. */
  readonly cannotPass?: boolean;
  /** A warning that only `check` shows. */
  readonly note?: boolean;
  /** A note that matters only to those who also use the Ruby CLI. */
  readonly forRubyUsers?: boolean;
}

export type Details = Omit<Problem, 'severity' | 'message'>;

export const error = (message: string, details?: Details): Problem => ({ severity: 'error', message, ...details });
export const warning = (message: string, details?: Details): Problem => ({ severity: 'warning', message, ...details });
export const isError = (problem: Problem): boolean => problem.severity === 'error';

/** As a warning, it tells of an outage beside which the differences are still shown. */
export const hasOutageCause = (problem: Problem): boolean => OUTAGES.some((cause) => cause === problem.cause);

/** An error that users can act on, so it is shown without a stack. */
export class Failure extends Error {
  constructor(
    message: string,
    readonly details: Details = {},
  ) {
    super(message);
  }
}

export const messageOf = (thrown: unknown): string => (thrown instanceof Error ? thrown.message : String(thrown));

/** `where` places a failure that does not know its own place. */
export function toProblem(thrown: unknown, where?: Details): Problem {
  const details = thrown instanceof Failure ? thrown.details : {};
  const placed = details.file !== undefined || details.line !== undefined;
  return error(messageOf(thrown), placed ? details : { ...where, ...details });
}

/** Gives what `make` makes, or adds its failure to `problems`. */
export function collecting<T>(problems: Problem[], make: () => T, where?: Details): T | undefined {
  try {
    return make();
  } catch (thrown) {
    problems.push(toProblem(thrown, where));
    return undefined;
  }
}

export function describePlace(problem: Problem, script = ''): string {
  return [problem.file ?? script, problem.line, problem.line && problem.column].filter(Boolean).join(':');
}

/** The message, the source line with the culprit underlined, and the hint. */
export function formatProblem(problem: Problem, script?: string): string {
  const { severity, message, line, column = 1, length = 1, source, hint } = problem;
  const lines = [
    [describePlace(problem, script), (severity === 'warning' ? 'warning: ' : '') + message].join('  ').trim(),
  ];
  if (line !== undefined && source !== undefined) {
    const start = Math.max(0, column - 81);
    const shown = source.slice(start, start + 160);
    const carets = '^'.repeat(Math.max(1, Math.min(length, shown.length - (column - 1 - start))));
    const gutter = ' '.repeat(String(line).length);
    lines.push(`   ${line} | ${shown}`, `   ${gutter} | ${' '.repeat(Math.max(0, column - 1 - start))}${carets}`);
  }
  if (hint) lines.push(`   ${hint.replaceAll('\n', '\n   ')}`);
  return lines.join('\n');
}

/** Each once: the kit's own exceptions, and then the others in the order of their lines in the script. */
export function distinctProblems(problems: readonly Problem[]): Problem[] {
  const distinct = new Map(problems.map((problem) => [[problem.file, problem.line, problem.message].join(), problem]));
  const place = ({ file, line }: Problem): number => (file === undefined ? line : undefined) ?? Number.MAX_SAFE_INTEGER;
  return [...distinct.values()].sort(
    (a, b) => Number(b.raisedInKit ?? false) - Number(a.raisedInKit ?? false) || place(a) - place(b),
  );
}

export const asWarning = (problem: Problem): Problem => ({ ...problem, severity: 'warning' });
