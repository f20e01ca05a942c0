/** A relative path that stays inside its folder and that an artifact can hold. */
export const safePath = (path: string): string =>
  path
    .split('/')
    .filter((part) => part !== '' && part !== '.')
    .map((part) => (part === '..' ? '__' : part.replace(/["\\:<>|*?\r\n]/g, '_')))
    .join('/');
