// The changes of a failure's text that are shown to be harmless. `docs/comparing.md` has the same table.
import { addedItems, sentencesOf, type Listing } from './lists.js';
import { namesIn, subjectsOf } from './subjects.js';
import { placesOfIds, VALUE, withoutValues } from './without-values.js';

/** What a test said before: its result message, or its errors. Values are taken out, but for `names`. */
interface Said {
  readonly sentences: ReadonlySet<string>;
  readonly texts: readonly string[];
  readonly names: ReadonlySet<string>;
}

/** A text that it says now. */
interface Saying {
  readonly text: string;
  readonly bare: string;
  /** Those that it did not say before. */
  readonly sentences: readonly string[];
}

const listingsOf = (sentence: string, said: Said): Listing[] =>
  [...said.sentences].map((older) => addedItems(sentence, older));

const wordsOf = (text: string): string[] => text.match(/[^\s,()]+/g) ?? [];

/**
 * With no element or constraint, the subject is what a message links to. A link can have many faults, so the message must
 * turn its old words round, and add no name. One that only adds words says more.
 */
function isOfSameLink({ bare }: Saying, older: string): boolean {
  const [now, before] = [wordsOf(bare), wordsOf(older)];
  const kept = now.filter((word) => before.includes(word));
  return (
    bare.replace(/ \([^)]*\)/g, '').includes(`${VALUE}/`) &&
    before.every((word) => kept.includes(word)) &&
    kept.join() !== before.join() &&
    now.every((word) => kept.includes(word) || /^[a-z]+$/.test(word))
  );
}

function isOfSameSubject(saying: Saying, said: Said): boolean {
  const subjects = subjectsOf(saying.text);
  if (subjects.length > 0) return subjects.every((subject) => said.names.has(subject));
  return said.texts.some((older) => isOfSameLink(saying, older));
}

const HARMLESS: Record<string, (saying: Saying, said: Said) => boolean> = {
  'only values differ': ({ sentences }) => sentences.length === 0,
  'the same subject, in other words': isOfSameSubject,
  'something only went': ({ sentences }, said) =>
    sentences.every((sentence) => listingsOf(sentence, said).some(({ items }) => items.length === 0)),
};

/** Of a list that grew, its lead and the new items. Of anything else, the text. */
function whatIsNew({ text, sentences: [sentence = '', ...others] }: Saying, said: Said): string {
  const isName = (item: string): boolean => /^\S+(?: = \S+)?$/.test(item) && !item.startsWith(VALUE);
  const grown = listingsOf(sentence, said).find(({ lead, items }) => lead !== '' && items.every(isName));
  return grown && others.length === 0 && sentence.includes(', ') ? `${grown.lead} ${grown.items.join(', ')}` : text;
}

/** What is new in those of `texts` that are not shown to be harmless beside the `older` ones. */
export function newsIn(texts: readonly string[], older: readonly string[], ids: ReadonlySet<string>): string[] {
  const idPlaces = texts.flatMap((text) => placesOfIds(text, ids));
  const bare = [...new Set(older.map((text) => withoutValues(text, idPlaces)))];
  const said: Said = {
    texts: bare,
    sentences: new Set(bare.flatMap(sentencesOf)),
    names: new Set(older.flatMap(namesIn)),
  };

  const sayings = texts.map((text): Saying => {
    const own = withoutValues(text, idPlaces);
    return { text, bare: own, sentences: sentencesOf(own).filter((sentence) => !said.sentences.has(sentence)) };
  });
  const distinct = new Map(sayings.map((saying) => [saying.bare, saying]));
  return [...distinct.values()]
    .filter((saying) => !Object.values(HARMLESS).some((shows) => shows(saying, said)))
    .map((saying) => whatIsNew(saying, said));
}
