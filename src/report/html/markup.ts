import { escapeHtml } from '../../support/encodings.js';
import { splitAtCode } from '../summary/summary.js';

/** HTML that is safe as it stands. */
export class Markup {
  constructor(readonly source: string) {}
}

export type Content = Markup | string | number | false | undefined | Content[];

function render(content: Content): string {
  if (content instanceof Markup) return content.source;
  if (Array.isArray(content)) return content.map(render).join('');
  return content === undefined || content === false ? '' : escapeHtml(String(content));
}

/** For the text of an element, never for an attribute. Quotes stay as they are, which keeps JSON small. */
export const bodyText = (text = ''): Markup => new Markup(text.replaceAll('&', '&amp;').replaceAll('<', '&lt;'));

/** A template in which every value is escaped, unless it came from another such template. */
export function markup(parts: TemplateStringsArray, ...values: Content[]): Markup {
  return new Markup(parts.reduce((source, part, index) => source + render(values[index - 1]) + part));
}

export const withCode = (text = ''): Content =>
  splitAtCode(text).map((piece, index) => (index % 2 === 0 ? piece : markup`<code>${piece}</code>`));
