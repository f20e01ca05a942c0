import { lineageOf, type Runnable, type SuiteTree } from '../inferno/tree.js';
import {
  hasFindings,
  isFine,
  recordsFindings,
  runnableIdOf,
  type Message,
  type StoredResult,
} from '../inferno/types.js';
import type { Expectations } from '../script/read-expectations.js';
import type { SavedValue } from '../script/saves.js';
import type { Fields, Script, SessionSpec } from '../script/script.js';
import { sumBy } from '../support/lists.js';
import { asText } from '../support/values.js';
import { Allowances, allowedIds, asIfExpected, type Allowed } from './allow.js';
import { normalize, type CompareOptions } from './compare.js';
import { asDraft, draftRules, isDraft, storedFields, type DraftPlaces } from './draft-format.js';
import { allPassing, asPassed, withReplacedFailures } from './expect-pass.js';
import { withSavedNames } from './saved-values.js';

/** What decides how a session's results are compared. */
export interface Rules {
  readonly script: Pick<Script, 'rules' | 'replacements'>;
  readonly spec?: SessionSpec;
  /** From the inputs or flags, which the script's own beat. */
  readonly fields: Fields;
  readonly tree?: SuiteTree;
  readonly places: DraftPlaces;
  /** For `expect: pass`: the results that later runs replaced, and what each run was to run. */
  readonly replaced?: readonly StoredResult[];
  readonly started?: readonly Runnable[];
  readonly saved?: readonly SavedValue[];
  /** The actual results come with their findings. Those that are read from a file may not. */
  readonly hasFindings?: boolean;
}

/** Two sides that `compare` can take as they are. */
export interface Prepared {
  readonly expected: readonly StoredResult[];
  readonly actual: readonly StoredResult[];
  readonly options: Pick<CompareOptions, 'fields' | 'rules' | 'isDraft'>;
  readonly allowed: readonly Allowed[];
  /** The baseline holds a failure whose `allow` entry has ended, so no new baseline can help. */
  readonly isOverdue: boolean;
  /** How many of the actual messages are not compared. */
  readonly leftOut: number;
}

const countMessages = (results: readonly StoredResult[]): number =>
  sumBy(results, ({ messages }) => messages?.length ?? 0);

export function withoutIgnored(
  results: readonly StoredResult[],
  spec: Expectations | undefined,
): readonly StoredResult[] {
  if (!spec || (!spec.messageTypes && spec.ignoredMessages.length === 0)) return results;
  const texts = results.flatMap(({ messages }) => messages ?? []).map(({ message }) => asText(message));
  const marked = normalize(texts, spec.ignoredMessages);
  const matters = ({ type, message }: Message): boolean =>
    (spec.messageTypes?.includes(type) ?? true) && marked.get(asText(message)) === asText(message);
  return results.map((result) => ({ ...result, messages: result.messages?.filter(matters) }));
}

/** The baseline, but with a pass for each failure that it stored and that `allow` no longer lets stand. */
function withoutOverdue(stored: readonly StoredResult[], overdue: ReadonlySet<string>) {
  const isOverdue = (result: StoredResult): boolean => overdue.has(runnableIdOf(result)) && !isFine(result.result);
  return {
    baseline: stored.map((result) => (isOverdue(result) ? asPassed(result) : result)),
    isOverdue: stored.some(isOverdue),
  };
}

export function prepare(stored: readonly StoredResult[], latest: readonly StoredResult[], rules: Rules): Prepared {
  const { script, spec, tree, places, replaced = [], started = [], saved = [] } = rules;
  const allowances = new Allowances(spec?.allowances ?? [], stored, tree);
  const excused = allowances.excused([...latest, ...replaced]);
  const isAllowed = (result: StoredResult): boolean => excused.has(result);
  const results = spec?.expectsPass ? withReplacedFailures(latest, replaced, isAllowed) : latest;
  const kept = withSavedNames(withoutIgnored(results, spec), stored, saved);
  const allowed = allowances.appliedTo(results);

  const inDraft = isDraft(stored, script.replacements);
  const findings = Boolean(rules.hasFindings) && recordsFindings(stored) && [...stored, ...results].some(hasFindings);
  const fields = { ...rules.fields, ...(inDraft && storedFields(stored)), ...spec?.fields, findings };
  const actual = inDraft
    ? asDraft(kept, stored, draftRules(script.rules, places, spec?.defaultNormalizations ?? true))
    : kept;

  const { baseline, isOverdue } = withoutOverdue(withoutIgnored(stored, spec), allowances.overdueIds(results));
  const sides = spec?.expectsPass
    ? { actual, expected: allPassing(actual, allowedIds(allowed), started, tree) }
    : asIfExpected(baseline, actual, allowed, lineageOf(tree));

  const leftOut = fields.messages ? countMessages(results) - countMessages(kept) : 0;
  return { ...sides, options: { fields, rules: script.rules, isDraft: inDraft }, allowed, isOverdue, leftOut };
}
