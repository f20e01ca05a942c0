import * as core from '@actions/core';
import type { Screen } from '../job/screen.js';
import type { Annotation } from '../report/annotations.js';
import { inert } from '../support/log-text.js';
import { printable } from '../support/secrets/output.js';

/** GitHub shows ten of each level for a step; the log and the summary have the rest. */
const MOST_ANNOTATIONS = { error: 10, warning: 7 };

export const screen: Screen = {
  print(text) {
    core.info(printable(text));
  },
  openGroup(title) {
    core.startGroup(printable(title));
  },
  closeGroup: core.endGroup,
};

export function warn(message: string): void {
  core.warning(printable(message), { title: 'Inferno' });
}

export function annotate(annotations: Annotation[]): void {
  for (const level of ['error', 'warning'] as const) {
    const shown = annotations.filter((annotation) => annotation.level === level).slice(0, MOST_ANNOTATIONS[level]);
    for (const { message, title, file, line, column } of shown) {
      core[level](printable(message), { title, file: file && inert(file), startLine: line, startColumn: column });
    }
  }
}
