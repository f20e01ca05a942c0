import type { SuiteTree } from '../inferno/tree.js';
import { runnableIdOf, type Message, type StoredResult } from '../inferno/types.js';
import type { Expectations } from '../script/read-expectations.js';
import type { Fields, Script, SessionSpec } from '../script/script.js';
import { asText } from '../support/values.js';
import { allowedIds, allowedIn, asIfExpected, hasOwnVerdict, isUnder, type Allowed } from './allow.js';
import { normalize, type CompareOptions } from './compare.js';
import { asDraft, draftRules, isDraft, storedFields, type DraftPlaces } from './draft-format.js';
import { isFine } from './kinds.js';

/** What decides how a session's results are compared. */
export interface Rules {
  readonly script: Pick<Script, 'rules' | 'replacements'>;
  readonly spec?: SessionSpec;
  /** From the inputs or flags, which the script's own beat. */
  readonly fields: Fields;
  readonly tree?: SuiteTree;
  readonly places: DraftPlaces;
}

/** Two sides that `compare` can take as they are. */
export interface Prepared {
  readonly expected: readonly StoredResult[];
  readonly actual: readonly StoredResult[];
  readonly options: Pick<CompareOptions, 'fields' | 'rules' | 'isDraft'>;
  readonly allowed: readonly Allowed[];
  /** How many of the actual messages are not compared. */
  readonly leftOut: number;
}

const countMessages = (results: readonly StoredResult[]): number =>
  results.reduce((sum, { messages }) => sum + (messages?.length ?? 0), 0);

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

/** For `expect: pass`: the actual results, but with a pass for each that had to have one. */
function allPassing(actual: readonly StoredResult[]): StoredResult[] {
  const optional = actual.filter((result) => result.optional).map(runnableIdOf);
  const mustPass = (result: StoredResult): boolean =>
    hasOwnVerdict(result) && !optional.some((id) => isUnder(runnableIdOf(result), id));
  return actual.map((result) => {
    if (isFine(result.result) || !mustPass(result)) return result;
    return {
      ...result,
      result: 'pass',
      result_message: undefined,
      messages: result.messages?.filter(({ type }) => type !== 'error'),
    };
  });
}

export function prepare(stored: readonly StoredResult[], results: readonly StoredResult[], terms: Rules): Prepared {
  const { script, spec, tree, places } = terms;
  const kept = withoutIgnored(results, spec);
  const allowed = allowedIn(results, spec?.allowances ?? [], tree);

  const inDraft = isDraft(stored, script.replacements);
  const fields = { ...terms.fields, ...(inDraft && storedFields(stored)), ...spec?.fields };
  const actual = inDraft
    ? asDraft(kept, stored, draftRules(script.rules, places, spec?.defaultNormalizations ?? true))
    : kept;

  const excused = allowedIds(allowed);
  const sides = spec?.expectsPass
    ? {
        actual,
        expected: allPassing(actual).map(
          (result, index) => (excused.has(runnableIdOf(result)) && actual[index]) || result,
        ),
      }
    : asIfExpected(withoutIgnored(stored, spec), actual, allowed);

  const leftOut = fields.messages ? countMessages(results) - countMessages(kept) : 0;
  return { ...sides, options: { fields, rules: script.rules, isDraft: inDraft }, allowed, leftOut };
}
