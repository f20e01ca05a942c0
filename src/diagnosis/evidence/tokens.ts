// Says what each piece of a message is: a word, a name or a data value. Only what is recognised counts as a value.
import { holdsValue, isCanonical, KINDS_OF_VALUE, maskByKind, maskValuesIn, VALUE, withoutVersion } from './masking.js';
import { piecesOf, type Piece } from './pieces.js';
import { kindOfNumber } from './value-shapes.js';

/**
 * A `name` says what is wrong: an element, slice, extension, constraint or HTTP status. A `definition` is the canonical
 * URL of the profile or value set that sets the rule. A `value` is the server's data.
 */
export type Role = 'word' | 'name' | 'definition' | 'value' | 'punctuation';

export interface Token extends Piece {
  readonly role: Role;
  /** Its text, with the values in it masked. */
  readonly masked: string;
}

/** What is known of the ids in a test's messages, which may look like any word. */
export interface KnownIds {
  readonly ids: ReadonlySet<string>;
  /** The words after which one of them stands. In an older message, an older id stands there. */
  readonly leads: ReadonlySet<string>;
}

export const NO_IDS: KnownIds = { ids: new Set(), leads: new Set() };

/** The words that announce a name, and those that announce a value. */
const BEFORE_NAME =
  /\b(?:property|element(?: id)?|slice|(?:sub-)?extension(?: url)?|profile reference|required item|type|constraint(?: failed)?|invariant|rule|not found):? $/i;
const BEFORE_QUOTED_VALUE =
  /\b(?:found|got|received|was|actual|value(?: is)?|provided|codes?|concept|resource|display(?: name| is)?|choices|language\(s\)|ids?|version|reference|answer|format|stated|expected(?=:))[ :(=]{1,3}$/i;
const BEFORE_ID = /\b(?:ids?|IDs?)(?: (?:of|is|was))?[ :=]{1,3}$/;
const NO_VALUE = /^(?:nil|null|none|undefined|true|false)$/i;
const BEFORE_FIELD = /^ (?:and \S+ )?(?:field|element|parameter)s?\b/;

const WORD = /^(?![A-Z][a-z]\w+\/)\p{L}+(?:['/-]\p{L}+)*$/u;
const NUMBER = /^[+-]?\d[\d,]*(?:\.\d[\d.]*)?(?:e[+-]?\d+)?$/i;
const ELEMENT_PATH = /^[A-Z]\w*(?:[.:][\w[\]-]+)+$/;
const IDENTIFIER = /^[A-Za-z_][\w-]*$/;
const LANGUAGE = /^[a-z]{2}(?:-[A-Z]{2})?$/;
const CONSTRAINT_KEY = /^[a-z][a-z\d-]*-\d+[a-z]?$/i;

/** Which limit was passed says what is wrong, as a name does. */
const LIMITS: Partial<Record<string, string>> = {
  min: 'minimum',
  minimum: 'minimum',
  max: 'maximum',
  maximum: 'maximum',
};

/** A piece, with a little of the text on each side of it. */
interface Placed extends Piece {
  readonly before: string;
  readonly after: string;
  /** The last quotation before it was a value. */
  readonly followsValue: boolean;
}

type Meaning = Pick<Token, 'role' | 'masked'>;
const A_VALUE: Meaning = { role: 'value', masked: VALUE };
const aName = (masked: string): Meaning => ({ role: 'name', masked });
const aWord = (masked: string): Meaning => ({ role: 'word', masked });

/** A piece that is a name unless it is made of values alone. */
function byItsLook(text: string, mask = maskValuesIn): Meaning {
  if (isCanonical(text)) return { role: 'definition', masked: withoutVersion(text) };
  const masked = mask(text);
  if (!/[\p{L}\d]/u.test(masked)) return { role: holdsValue(masked) ? 'value' : 'punctuation', masked };
  return aName(masked);
}

/** A URL or a number is a name too where one was announced, as for an extension or a questionnaire's item `1.2`. */
const announcedName = (text: string): Meaning =>
  text.includes('://') || NUMBER.test(text) ? aName(withoutVersion(text)) : byItsLook(text);

/** FHIR's primitive types, as messages spell them. `code` and `id` are left out, since they are everyday words there. */
const DATA_TYPE = /^(?:base64|boolean|date|date\/?time|decimal|instant|integer(?:64)?|oid|string|time|uuid)$/i;

export const isDataType = (word: string): boolean => DATA_TYPE.test(word);

const followsDataType = (before: string): boolean => isDataType(/(\S+) $/.exec(before)?.[1] ?? '');

/** The validator quotes data freely, and announces or spells out each name. */
function inValidatorMessage({ form, text, before, after, followsValue }: Placed): Meaning {
  const isAnnouncedName = BEFORE_NAME.test(before);
  if (form === 'quoted') {
    if (isAnnouncedName) return announcedName(text);
    const continuesValues = followsValue && /(?:,| or) $/.test(before);
    if (BEFORE_QUOTED_VALUE.test(before) || followsDataType(before) || continuesValues) return A_VALUE;
    const isTitle = after.startsWith(' (http');
    return isCanonical(text) || ELEMENT_PATH.test(text) || (IDENTIFIER.test(text) && !isTitle)
      ? byItsLook(text)
      : A_VALUE;
  }
  if (WORD.test(text)) {
    const isUnit = after.startsWith(' (UCUM#');
    const isLanguage = before.endsWith('(') && after.startsWith(')') && LANGUAGE.test(text);
    if (isUnit || isLanguage) return A_VALUE;
    const isType = /^[A-Z]/.test(text) && /(?:\b[Ff]ound|[Tt]ype) $/.test(before);
    return isType || /\b(?:property|found type|failed:) $/.test(before) ? aName(text) : aWord(text);
  }
  if (isAnnouncedName && /\p{L}/u.test(text)) return announcedName(text);
  if (/^[1-5]\d\d$/.test(text) && /\b(?:status|HTTP)\W{1,3}$/i.test(before)) return aName(text);
  if (isCanonical(text) || ELEMENT_PATH.test(text) || (CONSTRAINT_KEY.test(text) && !BEFORE_QUOTED_VALUE.test(before)))
    return byItsLook(text);
  return /[\d#]|:\/\/|^urn:|\b[A-Z][a-z]\w{1,40}\//.test(text) ? A_VALUE : byItsLook(text);
}

/** What a kit lists as expected or found, and a Ruby object, are read word by word. */
function inKitData({ text }: Placed): Meaning {
  if (/^\d+$/.test(text))
    return kindOfNumber('', text, '') ? { role: 'value', masked: KINDS_OF_VALUE.count } : aName(text);
  return byItsLook(text, (whole) =>
    maskByKind(
      whole.replace(/[^\s,"'<>[\]]+/g, (word) =>
        /\d\d:\d\d/.test(word) && whole.endsWith('GMT') ? word : maskByKind(word),
      ),
    ),
  );
}

/** What a kit found describes the server, so only an id, a date, an address, a duration, a position or a count is a value. */
function inKitMessage(piece: Placed): Meaning {
  const { form, text, before, after } = piece;
  if (form === 'data') return inKitData(piece);
  if (NO_VALUE.test(text)) return aName(text);
  if (NUMBER.test(text)) {
    const kind = kindOfNumber(before, text, after);
    return kind ? { role: 'value', masked: KINDS_OF_VALUE[kind] } : aName(text);
  }
  if (BEFORE_NAME.test(before) && (form === 'quoted' || text.includes('://'))) return announcedName(text);
  if (BEFORE_ID.test(before) && text !== '' && (form === 'quoted' || /\d/.test(text) || before.endsWith(': ')))
    return A_VALUE;
  if (form === 'quoted' || !WORD.test(text) || text.includes('/')) return byItsLook(text, maskByKind);
  if (/\b(?:the|both|and) $/.test(before) && BEFORE_FIELD.test(after)) return aName(text);
  const opensSentence = /(?:^|[.!?\n*])\s*$/.test(before);
  return /\p{Lu}/u.test(opensSentence ? text.slice(1) : text) ? aName(text) : aWord(text);
}

function meaningOf(piece: Placed, isValidators: boolean): Meaning {
  const { form, text } = piece;
  if (form === 'punctuation') return { role: 'punctuation', masked: text };
  if (form === 'data' && isValidators)
    return /^[1-5]\d\d$/.test(text) || ELEMENT_PATH.test(text) ? aName(text) : A_VALUE;
  const limit = form === 'bare' && text.length < 8 && Object.hasOwn(LIMITS, text) ? LIMITS[text] : undefined;
  if (limit) return aName(limit);
  return isValidators ? inValidatorMessage(piece) : inKitMessage(piece);
}

const leadOf = (pieces: readonly Piece[], index: number): string =>
  `${pieces[index - 2]?.text ?? ''} ${pieces[index - 1]?.text ?? ''}`;

/** Learns where a test's own ids stand in its messages. */
export function knownIdsIn(texts: readonly string[], ids: ReadonlySet<string>): KnownIds {
  if (ids.size === 0) return NO_IDS;
  const leads = texts
    .map(piecesOf)
    .flatMap((pieces) => pieces.flatMap(({ text }, index) => (ids.has(text) ? leadOf(pieces, index) : [])));
  return { ids, leads: new Set(leads) };
}

export function tokensOf(text: string, isValidators: boolean, { leads }: KnownIds): Token[] {
  const pieces = piecesOf(text);
  let followsValue = false;
  return pieces.map((piece, index): Token => {
    const { form, start, end } = piece;
    const isId =
      leads.size > 0 && form !== 'punctuation' && !NO_VALUE.test(piece.text) && leads.has(leadOf(pieces, index));
    const [before, after] = [text.slice(Math.max(0, start - 24), start), text.slice(end, end + 48)];
    const { role, masked } = isId
      ? A_VALUE
      : meaningOf({ form, text: piece.text, start, end, before, after, followsValue }, isValidators);
    if (form === 'quoted') followsValue = role === 'value';
    return { form, text: piece.text, start, end, role, masked };
  });
}
