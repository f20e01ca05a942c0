import { isFine } from '../inferno/types.js';

/** The server may have got worse. */
const WORSE = ['regression', 'new-failure', 'more-errors', 'other-failure', 'unjudged', 'missing'] as const;
const NO_WORSE = ['changed', 'additional', 'renamed', 'drift', 'fix'] as const;

/** In the order that reports show them. */
export const KINDS: readonly Kind[] = [...WORSE, ...NO_WORSE];
export type Kind = (typeof WORSE)[number] | (typeof NO_WORSE)[number];

export const isWorse = ({ kind }: { kind: Kind }): boolean => (WORSE as readonly Kind[]).includes(kind);

/** `addedErrors` is how many more `error` messages it has. `docs/comparing.md` shows this as a table. */
export function kindOf(expected: string | undefined, actual: string | undefined, addedErrors: number): Kind {
  if (actual === undefined) return 'missing';
  if (expected === undefined) return isFine(actual) ? 'additional' : 'new-failure';
  if (expected === 'fail' && (actual === 'skip' || actual === 'omit')) return 'unjudged';
  if (expected !== actual && (expected === 'pass' || !isFine(actual))) return 'regression';
  if (addedErrors > 0) return 'more-errors';
  if (expected === actual) return 'drift';
  return actual === 'pass' ? 'fix' : 'changed';
}
