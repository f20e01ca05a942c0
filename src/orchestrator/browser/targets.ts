import type { Frame, Locator, Page } from 'playwright-core';
import { escapeRegex } from '../../support/encodings.js';
import { messageOf } from '../../support/problem.js';

export type Sort = 'field' | 'list' | 'box' | 'button' | 'text';

const BOXES = 'input[type=checkbox], input[type=radio], [role=checkbox], [role=radio], [role=switch]';
const FIELDS = 'input:not([type=checkbox], [type=radio], [type=submit], [type=button]), textarea, [contenteditable]';

/** The ways to read a name, from the likeliest. */
function readings(frame: Frame, sort: Sort, name: string, exact: boolean): Locator[] {
  // Whole words, so that "Approve" never finds "Disapprove".
  const text = exact ? name : new RegExp(`(?<!\\w)${escapeRegex(name.trim()).replace(/\s+/g, '\\s+')}(?!\\w)`, 'i');
  const labelled = (selector: string): Locator => frame.getByLabel(text, { exact }).and(frame.locator(selector));
  const having = (attribute: string, selector: string): Locator =>
    frame.locator(`[${attribute}=${JSON.stringify(name)}]`).and(frame.locator(selector));
  const inRole = (role: 'button' | 'link'): Locator => frame.getByRole(role, { name: text, exact });

  switch (sort) {
    case 'field':
      return [labelled(FIELDS), frame.getByPlaceholder(text, { exact }), having('name', FIELDS)];
    case 'list':
      return [labelled('select'), having('name', 'select')];
    case 'box':
      return [labelled(BOXES), having('value', BOXES)];
    case 'button':
      return [
        inRole('button'),
        inRole('link'),
        frame.getByLabel(text, { exact }),
        ...(exact ? [frame.getByText(name, { exact })] : []),
      ];
    case 'text':
      return [frame.getByText(text, { exact })];
  }
}

/** What the page shows now under a name: whole matches if there are any, else those that hold it. */
export async function findTargets(page: Page, sort: Sort, name: string): Promise<Locator[]> {
  const waysIn = (frame: Frame): Locator[] =>
    name.startsWith('css=')
      ? [frame.locator(name)]
      : [true, false].flatMap((exact) => readings(frame, sort, name, exact));
  const ways = page.frames().map(waysIn);

  for (const index of ways[0]?.keys() ?? []) {
    // A frame that goes away has nothing, but a bad selector is an error.
    const shown = (locator?: Locator): Promise<Locator[]> | Locator[] =>
      locator
        ?.filter({ visible: true })
        .all()
        .catch((thrown: unknown) => {
          if (/parsing|not a valid selector/.test(messageOf(thrown))) throw thrown;
          return [];
        }) ?? [];
    const found = (await Promise.all(ways.map(async (inFrame) => shown(inFrame[index])))).flat();
    if (found.length > 0) return found;
  }
  return [];
}
