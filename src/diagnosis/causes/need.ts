// What one test that did not pass needs. Tests with the same `id` need the same fix, and so share a cause.
import type { RecordedExchange } from '../../inferno/recorded-exchange.js';
import { countBy } from '../../support/lists.js';
import type { TestFacts } from '../evidence/suite-tests.js';

/**
 * `defect`: the server must change. `data`: the tested patients lack something. `input`: the script must change.
 * `unknown`: the tests found nothing to check, and nothing shows whether the server or its data is the reason.
 */
export const FIX_KINDS = ['defect', 'data', 'input', 'unknown'] as const;
export type FixKind = (typeof FIX_KINDS)[number];

export type RuleName =
  | 'absent-type'
  | 'reference-form'
  | 'token-system'
  | 'or'
  | 'and'
  | 'ignored-parameter'
  | 'comparator'
  | 'time-zone'
  | 'post'
  | 'include'
  | 'revinclude'
  | 'paging'
  | 'other-patient';

export interface Proof {
  readonly rule: RuleName;
  /** The request that shows the fault, and then the one that it is compared with. */
  readonly requests: readonly RecordedExchange[];
  /** What the first should have got. */
  readonly expected: string;
}

export interface Need {
  /** Readable, and the same in every run with this fault. */
  readonly id: string;
  /** Tells apart faults that have the same `id`. */
  readonly variant?: string;
  readonly kind: FixKind;
  /** `tests` are all that have this need themselves. The need of the first gives the title. */
  readonly title: (tests: readonly TestFacts[]) => string;
  /** Must-support elements that no resource has. */
  readonly elements?: readonly string[];
  /** What this test says, where the title cannot speak for all of them. */
  readonly detail?: string;
  readonly proof?: Proof;
  /** The test whose request the proof varies. */
  readonly shownBy?: TestFacts;
  readonly absentType?: string;
  /** Nothing is known of the fault but the test's message. */
  readonly isOwnWords?: boolean;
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
  const all = keysOfEach.flatMap((keys) => [...new Set(keys)]);
  const counts = countBy(all, (key) => key);
  const countOf = (key = ''): number => counts.get(key) ?? 0;
  return (keys) => keys.reduce<string | undefined>((best, key) => (countOf(key) > countOf(best) ? key : best), keys[0]);
}
