// Whether a test that failed before now fails for another reason.
import { hasBroken, NO_REPLY } from '../inferno/requests.js';
import type { StoredResult } from '../inferno/types.js';
import type { Alignment, Row } from './compare.js';
import type { Item } from './items.js';
import { isFine } from './kinds.js';

const SERVER_ERROR = /\b(received|got|was|status|code|HTTP|answered|returned)\W{1,3}5\d\d\b/i;

const saysBroken = (text: string): boolean => SERVER_ERROR.test(text) || NO_REPLY.test(text);

const withoutValues = (text: string): string => text.replace(/\S*\d\S*/g, '0');

/** Our expected files keep no requests, so a failure's words must show that it is new. */
function isNewlyBroken(expected: StoredResult, actual: StoredResult): boolean {
  const [before, after] = [expected.result_message ?? '', actual.result_message ?? ''];
  if (expected.requests?.some(hasBroken) === true || saysBroken(before)) return false;
  const last = actual.requests?.at(-1);
  const isReworded = withoutValues(before) !== withoutValues(after);
  return saysBroken(after) || (last !== undefined && hasBroken(last) && isReworded);
}

/** Without what tells one resource, entry or choice of type from another. */
const general = (message: string): string =>
  message.replace(/^[A-Z]\w*\/\S*: /, '').replace(/\/\*[^*]{0,200}\*\/|\[[^\]]{0,300}\]|\.ofType\(\w+\)/g, '');

const ELEMENTS = /^(?:[A-Z]\w*(?:[.:][\w-]+)*: )+/;
const CONSTRAINT =
  /(?:[Cc]onstraint(?: failed)?:?|[Rr]ule|[Ii]nvariant|^|: ) ?['"]?([a-z][a-z\d]*(?:-[a-z\d]+)*-\d+[a-z]?)\b/;

/** The elements and the constraint that a validator's message is about. */
function subjectsOf(message: string): string[] {
  const elements = ELEMENTS.exec(message)?.[0].split(': ') ?? [];
  const [, constraint] = CONSTRAINT.exec(message) ?? [];
  return [...elements.filter((path) => path.includes('.')), ...(constraint ? [constraint] : [])];
}

function hasNewSubject({ expected, added }: Alignment): boolean {
  const errorsIn = (items: Item[]): string[] =>
    items.filter(({ tag }) => tag === 'error').map(({ text }) => general(text));
  const subjects = errorsIn(added).flatMap(subjectsOf);
  if (subjects.length === 0) return false;
  // In other words, an error may name its subject anywhere.
  const named = new Set(errorsIn(expected).flatMap((text) => text.match(/[\w-]+(?:[.:][\w-]+)*/g) ?? []));
  return subjects.some((subject) => !named.has(subject));
}

export function isOtherFailure({ expected, actual, parts }: Row): boolean {
  if (!expected || expected.result !== actual?.result || isFine(actual.result)) return false;
  const messages = parts.find(({ part }) => part === 'messages');
  const comparesWords = parts.some(({ part }) => part === 'result_message');
  return (comparesWords && isNewlyBroken(expected, actual)) || (messages !== undefined && hasNewSubject(messages));
}
