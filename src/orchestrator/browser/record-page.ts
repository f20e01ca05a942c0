// What a page showed when a step failed on it.
import type { Frame, Page } from 'playwright-core';
import { BODY_LEFT_OUT } from '../../inferno/bodies.js';
import { withTimeLimit } from '../../support/cancellation.js';
import { withoutQuery } from '../../support/http/urls.js';
import type { Secrets } from '../../support/secrets/secrets.js';
import { clip } from '../../support/text.js';
import type { AfterAction } from '../context.js';

const LIMIT_MS = 10_000;
const MOST_NAMES = 40;

/** In the page: every node, shadow trees included, and the property in which each shows text. */
const NODES = `
  const walk = (node) => [node, ...[...node.childNodes, ...(node.shadowRoot?.childNodes ?? [])].flatMap(walk)];
  const nodes = walk(document.documentElement).filter((node) => !/^(SCRIPT|STYLE)$/.test(node.parentNode?.nodeName));
  const slots = nodes.flatMap((node) =>
    (node.nodeType === 3 ? ['data'] : /^(INPUT|TEXTAREA)$/.test(node.nodeName) ? ['value', 'placeholder'] : []).map((key) => [node, key]));`;

const READ_TEXTS = `(() => { ${NODES} return [document.body?.innerText ?? '', ...slots.map(([node, key]) => node[key])]; })()`;

const rewriteTexts = (changes: string[][]): string => `(() => { ${NODES}
  const changes = new Map(${JSON.stringify(changes)});
  for (const [node, key] of slots) if (changes.has(node[key])) node[key] = changes.get(node[key]);
})()`;

const READ_NAMES = `(() => { ${NODES}
  const shown = (selector) => nodes.filter((node) => node.matches?.(selector) && [node, ...(node.labels ?? [])].some((part) => part.checkVisibility()));
  const isBox = (node) => /checkbox|radio/.test(node.type);
  const BUTTONS = 'button, a[href], [role=button], input[type=submit], input[type=button]';
  const labelOf = (node) => {
    const label = node.labels?.[0];
    const words = label && [...label.childNodes].filter((part) => !part.contains(node)).map((part) => part.textContent).join('');
    return words || node.ariaLabel || node.placeholder || (isBox(node) ? node.value : node.name);
  };
  return {
    labels: shown('input, select, textarea').filter((node) => !node.matches(BUTTONS)).map(labelOf),
    buttons: shown(BUTTONS).map((node) => node.innerText || node.value || node.ariaLabel),
  };
})()`;

type Names = Record<'labels' | 'buttons', (string | null)[]>;

async function describePage(page: Page, secrets: Secrets): Promise<string> {
  const names = await Promise.all(page.frames().map((frame) => frame.evaluate<Names>(READ_NAMES)));
  const list = (key: keyof Names): string => {
    const plain = names
      .flatMap((inFrame) => inFrame[key])
      .map((name) =>
        secrets
          .redact(name ?? '')
          .replace(/\s+/g, ' ')
          .trim(),
      );
    const distinct = [...new Set(plain.filter(Boolean))].map((name) => `"${clip(name, 60)}"`);
    return [...distinct.slice(0, MOST_NAMES), ...(distinct.length > MOST_NAMES ? ['…'] : [])].join(', ') || 'none';
  };
  const [text = ''] = await page.evaluate<string[]>(READ_TEXTS);
  const start = clip(secrets.redact(text).replace(/\s+/g, ' ').trim(), 300);
  return [
    `The page is ${withoutQuery(page.url())}`,
    `Labels: ${list('labels')}`,
    `Buttons and links: ${list('buttons')}`,
    `It reads: ${start}`,
  ].join('\n');
}

/** None, if the page shows a secret that cannot be taken out of it. */
async function screenshotOf(page: Page, secrets: Secrets): Promise<Buffer | undefined> {
  const changesFor = async (frame: Frame): Promise<string[][]> =>
    (await frame.evaluate<string[]>(READ_TEXTS))
      .map((text) => [text, secrets.redact(text, true)])
      .filter(([text, hidden]) => text !== hidden);

  for (const frame of page.frames()) await frame.evaluate(rewriteTexts(await changesFor(frame)));
  const picture = await page.screenshot({ timeout: LIMIT_MS });
  const left = await Promise.all(page.frames().map(changesFor));
  return left.flat().length === 0 ? picture : undefined;
}

/** Gives a hint, and adds a screenshot to the log. A page that hangs gives neither. */
export async function recordPage(page: Page, { context, log }: AfterAction): Promise<string> {
  const { secrets, screenshots } = log;
  // A browser is there to sign in.
  if (!context.showsBodies(page.url(), [{ name: 'cookie', value: '' }]))
    return `The page is ${withoutQuery(page.url())}\n${BODY_LEFT_OUT}`;
  const patiently = <T>(work: Promise<T>): Promise<T | undefined> =>
    withTimeLimit(LIMIT_MS, undefined, () => work).catch(() => undefined);
  const description = await patiently(describePage(page, secrets));
  const picture = await patiently(screenshotOf(page, secrets));
  if (picture) screenshots.push(picture);
  return [
    description,
    picture ? 'The report has a screenshot.' : 'No screenshot could be taken that is free of secrets.',
  ]
    .filter(Boolean)
    .join('\n');
}
