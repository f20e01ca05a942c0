import type { Frame, Locator, Page } from 'playwright-core';
import { escapeRegex } from '../../support/encodings.js';
import { messageOf } from '../../support/problem.js';

export type Control = 'field' | 'list' | 'box' | 'button' | 'anything' | 'text';

const BOXES = 'input[type=checkbox], input[type=radio], [role=checkbox], [role=radio], [role=switch]';
const FIELDS = 'input:not([type=checkbox], [type=radio], [type=submit], [type=button]), textarea, [contenteditable]';

/** Words that turn a label into its opposite. */
const NEGATION = String.raw`\b(?:\w+n\Wt|dont|cannot|not|no|never|deny|decline|refuse|reject|cancel|without)\b`;

/** How much of a label a name must be: all of it, all of it in any case, or whole words of it. */
type Fit = 'exact' | 'any case' | 'words';

function patternFor(name: string, fit: Fit, control: Control): string | RegExp {
  if (fit === 'exact') return name;
  const words = escapeRegex(name.trim()).replace(/\s+/g, '\\s+');
  if (fit === 'any case') return new RegExp(`^\\s*${words}\\s*$`, 'i');
  // So "Approve" never finds "Disapprove", nor "Allow" "Don't allow".
  const mayBeNegated = (control === 'button' || control === 'box') && !new RegExp(NEGATION, 'i').test(name);
  return new RegExp(`${mayBeNegated ? `^(?![^]*${NEGATION})[^]*` : ''}(?<!\\w)${words}(?!\\w)`, 'i');
}

/** The ways to read a name, from the likeliest. */
function readings(frame: Frame, control: Control, name: string, fit: Fit): Locator[] {
  const [text, exact] = [patternFor(name, fit, control), fit === 'exact'];
  const labelled = (selector: string): Locator => frame.getByLabel(text, { exact }).and(frame.locator(selector));
  const having = (attribute: string, selector: string): Locator =>
    frame.locator(`[${attribute}=${JSON.stringify(name)}]`).and(frame.locator(selector));
  const inRole = (role: 'button' | 'link'): Locator => frame.getByRole(role, { name: text, exact });

  switch (control) {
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
        labelled(`${BOXES}, [role=tab], [role=menuitem], [role=option], [onclick]`),
      ];
    case 'anything':
      return [frame.getByLabel(text, { exact }), ...(exact ? [frame.getByText(name, { exact })] : [])];
    case 'text':
      return [frame.getByText(text, { exact })];
  }
}

/** The parts of a page's element that we use. */
export interface Box {
  labels?: ArrayLike<Box> | null;
  checkVisibility(): boolean;
  click(): void;
}

/** A styled box is hidden, and its label is drawn in its place. */
async function shownBoxes(locator: Locator): Promise<Locator[]> {
  const shown = await locator.evaluateAll((boxes: Box[]) =>
    boxes.map((box) => [box, ...Array.from(box.labels ?? [])].some((part) => part.checkVisibility())),
  );
  return shown.flatMap((isShown, index) => (isShown ? locator.nth(index) : []));
}

/** What the page shows now under a name: whole matches if there are any, else those that hold it. */
export async function findTargets(page: Page, control: Control, name: string): Promise<Locator[]> {
  const waysIn = (frame: Frame): Locator[] =>
    name.startsWith('css=')
      ? [frame.locator(name)]
      : (['exact', 'any case', 'words'] as const).flatMap((fit) => readings(frame, control, name, fit));
  const ways = page.frames().map(waysIn);

  for (const index of ways[0]?.keys() ?? []) {
    // A frame that goes away has nothing, but a bad selector is an error.
    const shown = (locator?: Locator): Promise<Locator[]> | Locator[] =>
      (locator && (control === 'box' ? shownBoxes(locator) : locator.filter({ visible: true }).all()))?.catch(
        (thrown: unknown) => {
          if (/parsing|not a valid selector/.test(messageOf(thrown))) throw thrown;
          return [];
        },
      ) ?? [];
    const found = (await Promise.all(ways.map(async (inFrame) => shown(inFrame[index])))).flat();
    if (found.length > 0) return found;
  }
  return [];
}
