// A test's number is compared part by part, so 4.15.2 is 4.15.02, and 4.2 is not the start of 4.20.

const partsOf = (number: string): string[] =>
  number
    .replace(/\.$/, '')
    .split('.')
    .map((part) => part.replace(/^0+(?=\d)/, ''));

export const isTestNumber = (word: string): boolean => /^\d+\.[\d.]*$/.test(word);

export const isSameNumber = (a: string, b: string): boolean => partsOf(a).join('.') === partsOf(b).join('.');

export const isUnder = (test: string, group: string): boolean =>
  `${partsOf(test).join('.')}.`.startsWith(`${partsOf(group).join('.')}.`);
