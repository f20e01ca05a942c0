// Many tests show the same reply or requirement. The page holds each once, and its script copies it to where it repeats.
import { markup, type Content, type Markup } from './markup.js';

export const mayRepeat = (content: Content): Markup => markup`<!--repeat-->${content}<!--/repeat-->`;

/** A report's own text cannot pass for these comments, since its `<` is escaped. */
export function withoutRepeats(html: string): string {
  const numbers = new Map<string, number>();
  return html.replace(/<!--repeat-->(.*?)<!--\/repeat-->/gs, (_, content: string) => {
    if (numbers.has(content)) return `<div data-repeats="${numbers.get(content) ?? ''}"></div>`;
    numbers.set(content, numbers.size);
    return `<div data-original="${numbers.size - 1}">${content}</div>`;
  });
}
