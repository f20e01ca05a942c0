// A suite's descriptions and requirements are Markdown.
import MarkdownIt from 'markdown-it';
import { markup, Markup } from './markup.js';

let renderer: InstanceType<typeof MarkdownIt> | undefined;

/** It escapes HTML, loads no image, and links only to web pages. */
function safeRenderer(): InstanceType<typeof MarkdownIt> {
  const markdown = new MarkdownIt({ html: false }).disable('image');
  markdown.validateLink = (url) => /^https?:\/\//i.test(url);
  return markdown;
}

/** Ruby keeps the indent of a string's lines, which Markdown would take for code. The first line has lost its own. */
function withoutIndent(text: string): string {
  const indents = [...text.matchAll(/\n([ \t]*)\S/g)].map(([, indent = '']) => indent.length);
  return indents.length > 0 ? text.replace(new RegExp(`^[ \\t]{1,${Math.min(...indents) || 1}}`, 'gm'), '') : text;
}

/** By text. Hundreds of tests verify the same few requirements. */
const rendered = new Map<string, string>();

export function fromMarkdown(text: string): Markup {
  renderer ??= safeRenderer();
  const html = rendered.get(text) ?? renderer.render(withoutIndent(text));
  rendered.set(text, html);
  return markup`<div class="markdown">${new Markup(html)}</div>`;
}
