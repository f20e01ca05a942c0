import type { FailingTest } from '../../verdict/report.js';
import { bodyText, markup, type Content } from './markup.js';

/** The resource that a test finds fault with. The page's script scrolls to its mark. */
export function resourceBlock(test: FailingTest | undefined): Content {
  if (!test?.resource) return undefined;
  const { label, text, markedLines, error, sliceRules = [] } = test.resource;
  const lines = text.split('\n');
  const [first, last] = [(markedLines?.first ?? 1) - 1, markedLines?.last ?? 0];
  const parts = [
    lines.slice(0, first).map((line) => bodyText(`${line}\n`)),
    markedLines && markup`<mark>${lines.slice(first, last).join('\n')}</mark>\n`,
    bodyText(lines.slice(last).join('\n')),
  ];
  return markup`<h4>${label}${error ? ', as the server sent it' : ', which lacks the missing elements'}</h4>${error && markup`<p class="message">${error}</p>`}
${sliceRules.map((rule) => markup`<p class="message"><b>Slice:</b> ${rule}</p>`)}<pre class="resource" tabindex="0">${parts}</pre>`;
}
