// Ruby's backtraces. An `error` result has only the first frame, and Inferno's log has them all.

export interface Frame {
  readonly file: string;
  readonly line: number;
}

/** A frame of a backtrace, wherever it stands in a line. */
export function frameIn(text: string): Frame | undefined {
  const [, file, line] = /(?:^|[\s:\]] |\n|session=\S+ )(\/[^\n:]{1,500}\.rb):(\d+):in /.exec(text) ?? [];
  return file === undefined ? undefined : { file, line: Number(line) };
}

/** The first line of what Inferno logs when a test raises. The lines of the other frames follow it. */
export const opensBacktrace = (logLine: string): boolean => /\bERROR -- /.test(logLine);

export const withoutBacktrace = (text: string): string =>
  text.replace(/(?<!\s)[^\S\n]*\n\s*\S{1,500}\.rb:\d+:in .*/g, '');
