// What an error is about.

/** Without what tells one resource, entry or choice of type from another. An entry keeps its resource's type, and an extension is an element. */
const general = (message: string): string =>
  message
    .replace(/(?<=^|\s)([A-Z]\w*): The extension /, '$1.extension: The extension ')
    .replace(/\/\*([A-Z]\w*)[^*]{0,200}\*\//g, '.$1')
    .replace(/(?<=\b[A-Z]\w*)\/\S*(?=: )|(?<=\w|\])\[[^\]]{0,300}\]|\.ofType\(\w+\)/g, '');

const PATH = String.raw`[A-Z]\w*\.[a-z][\w-]*(?:[.:][\w-]+)*`;
const SUBJECTS = [
  new RegExp(String.raw`(?<=^|\s)${PATH}(?=: )|(?<=')${PATH}(?=')`, 'g'),
  /(?<=\b(?:property|element|sub-extension url) ')[\w-]+(?=')/gi,
  /(?<=Constraint failed: )[\w-]+/g,
  /(?<=(?:[Cc]onstraint:?|[Rr]ule|[Ii]nvariant|^|:) ?['"]?)\b[a-z][a-z\d]*(?:-[a-z\d]+)*-\d+[a-z]?\b/g,
];

/** Its elements and constraints. A whole resource is too wide to be one. */
export const subjectsOf = (message: string): string[] =>
  SUBJECTS.flatMap((pattern) => general(message).match(pattern) ?? []);

/** In other words, an error may name its subject anywhere. */
export const namesIn = (message: string): string[] => general(message).match(/[\w-]+(?:[.:][\w-]+)*/g) ?? [];
