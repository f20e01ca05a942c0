/** An order that no locale changes. */
export const byText = (a: string, b: string): number => (a < b ? -1 : a > b ? 1 : 0);

export const plural = (count: number, noun: string): string => `${count} ${noun}${count === 1 ? '' : 's'}`;

export const clip = (text: string, length: number): string =>
  text.length <= length ? text : `${text.slice(0, length - 1).replace(/[\ud800-\udbff]$/, '')}…`;

export const oneLine = (text: string): string => text.replace(/\s+/g, ' ').trim();

export function commonStart(texts: readonly string[]): string {
  const [first = ''] = texts;
  let length = 0;
  while (length < first.length && texts.every((text) => text[length] === first[length])) length++;
  return first.slice(0, length);
}

const reversed = (text: string): string => text.split('').reverse().join('');

export const commonEnd = (texts: readonly string[]): string => reversed(commonStart(texts.map(reversed)));

/** The distinct ones, or the first few of them. */
export function listed(all: readonly string[], most = 6): string {
  const names = [...new Set(all)];
  return names.length > most
    ? `${names.slice(0, most - 1).join(', ')} and ${names.length - most + 1} more`
    : names.join(', ');
}
