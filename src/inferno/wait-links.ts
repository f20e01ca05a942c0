export interface WaitLink {
  readonly text: string;
  readonly url: string;
}

/** The links that Inferno's UI shows in a waiting test's Markdown message. */
export async function linksIn(message: string | null | undefined): Promise<WaitLink[]> {
  const { default: MarkdownIt } = await import('markdown-it');
  // Messages are indented as the Ruby around them is, which makes no code of them.
  const parser = new MarkdownIt({ linkify: true }).disable('code');
  parser.linkify.set({ fuzzyLink: false, fuzzyEmail: false });
  parser.normalizeLink = (url) => url;

  const tokens = parser.parse(message ?? '', {}).flatMap(({ children }) => children ?? []);
  return tokens.flatMap((token, index) => {
    if (token.type !== 'link_open') return [];
    const end = tokens.findIndex(({ type }, at) => at > index && type === 'link_close');
    const words = tokens.slice(index, end).map(({ type, content }) => (type === 'softbreak' ? ' ' : content));
    return { text: words.join(''), url: String(token.attrGet('href')) };
  });
}

/** The URLs that `{wait_links.WORD}` could mean. */
export function linksFor(word: string, links: readonly WaitLink[]): string[] {
  const holdsWord = ({ text, url }: WaitLink): boolean => `${text}\n${url}`.toLowerCase().includes(word.toLowerCase());
  const found = /^\d+$/.test(word) ? links.filter((_, index) => index + 1 === Number(word)) : links.filter(holdsWord);
  return [...new Set(found.map(({ url }) => url))];
}

export const listLinks = (links: readonly WaitLink[]): string[] =>
  links.map(({ text, url }, index) => `{wait_links.${index + 1}}: ${text === url ? '' : `"${text}", `}${url}`);
