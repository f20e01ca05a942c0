// What one test that did not pass needs. Tests with the same `key` need the same fix, and so share a cause.
import type { TestFacts } from '../evidence/suite-tests.js';

/** `defect`: the server must change. `data`: the tested patients lack something. `input`: the script must change. */
export const FIX_KINDS = ['defect', 'data', 'input'] as const;
export type FixKind = (typeof FIX_KINDS)[number];

export interface Need {
  readonly key: string;
  readonly kind: FixKind;
  /** `tests` are all that have this need themselves. The need of the first gives the title. */
  readonly title: (tests: readonly TestFacts[]) => string;
  /** Must-support elements that no resource has. */
  readonly elements?: readonly string[];
  /** What this test says, where the title cannot speak for all of them. */
  readonly detail?: string;
}

export const shortIdOf = ({ runnable, id }: TestFacts): string => runnable?.shortId ?? id;

export const groupTitleOf = ({ runnable, id }: TestFacts): string =>
  runnable?.parent?.title.replace(/ Tests$/, '') ?? runnable?.title ?? id;

/** Reports show a title's text between backticks as code. */
export const code = (text: string): string => `\`${text}\``;

export const withArticle = (type: string): string => `${/^[AEIO]/.test(type) ? 'an' : 'a'} ${type}`;

/** Gives the one of some keys that the most tests have, since its fix serves the most. Of equals it takes the first. */
export function commonestOf(
  keysOfEach: readonly (readonly string[])[],
): (keys: readonly string[]) => string | undefined {
  const counts = new Map<string, number>();
  for (const key of keysOfEach.flatMap((keys) => [...new Set(keys)])) counts.set(key, (counts.get(key) ?? 0) + 1);
  const countOf = (key = ''): number => counts.get(key) ?? 0;
  return (keys) => keys.reduce<string | undefined>((best, key) => (countOf(key) > countOf(best) ? key : best), keys[0]);
}
