import type { Locator, Page } from 'playwright-core';
import { entriesOf, inputText, itemsOf, scalarsOf, type Node, type Text } from '../../script/node.js';
import { fillTemplate } from '../../script/template.js';
import { unlessAborted } from '../../support/cancellation.js';
import { Failure, messageOf } from '../../support/problem.js';
import { duration, now, sleep, timerMs } from '../../support/time.js';
import { scriptWindow } from '../browser/chrome.js';
import { recordPage } from '../browser/evidence.js';
import { findTargets, type Sort } from '../browser/targets.js';
import type { ActionContext } from '../context.js';
import { BrokeOff } from '../endings.js';
import { fillUrl } from './fill.js';

const TARGET_WAIT_MS = 30_000;
/** The least time for an action on a target that is there. */
const ACTION_MS = 10_000;

interface Gesture {
  readonly verb: string;
  /** For `open`, the URL. */
  readonly target: Text;
  readonly value: string;
}

type Act = (target: Locator, value: string, options: { timeout: number }) => Promise<unknown>;

/** Pages often lay a drawn box over the real one. */
const tick =
  (state: boolean): Act =>
  (target, _, options) =>
    target.setChecked(state, { ...options, force: true });

const VERBS: Partial<Record<string, { sort: Sort; act?: Act }>> = {
  fill: { sort: 'field', act: (target, value, options) => target.fill(value, options) },
  select: { sort: 'list', act: (target, value, options) => target.selectOption(value, options) },
  check: { sort: 'box', act: tick(true) },
  uncheck: { sort: 'box', act: tick(false) },
  click: { sort: 'button', act: (target, _, options) => target.click(options) },
  expect: { sort: 'text' },
};

const gesturesOf = (node: Node): Gesture[] =>
  itemsOf(node)
    .flatMap(entriesOf)
    .flatMap(({ name: { text: verb }, node: given }) =>
      given.kind === 'mapping'
        ? entriesOf(given).map((field) => ({ verb, target: field.name, value: inputText(field.node) }))
        : scalarsOf(given).map((target) => ({ verb, target, value: '' })),
    );

/** Waits for the target, looking at whichever tab is the newest. */
async function perform(
  { verb, target, value }: Gesture,
  newest: () => Promise<Page>,
  actionContext: ActionContext,
): Promise<void> {
  const { step, context, valueOf } = actionContext;
  const way = VERBS[verb];
  if (!way) {
    await (
      await newest()
    ).goto(fillUrl(target, valueOf).href, { timeout: Math.max(TARGET_WAIT_MS, context.pollTimeoutMs) });
    return;
  }

  const name = fillTemplate(target.text, valueOf);
  const waitMs = step.timeout === undefined ? TARGET_WAIT_MS : step.timeout * 1000;
  const deadline = now() + waitMs;
  for (;;) {
    const isLate = now() >= deadline;
    const [first, ...others] = await findTargets(await newest(), way.sort, name);
    if (first && (!way.act || others.length === 0)) {
      await way.act?.(first, fillTemplate(value, valueOf), { timeout: timerMs(Math.max(ACTION_MS, waitMs)) });
      return;
    }
    if (isLate && first) throw new Error(`${others.length + 1} things fit it. Give all of its text, or css=SELECTOR`);
    if (isLate) throw new Error(`it did not show in ${duration(waitMs)}`);
    await sleep(50, context.signal);
  }
}

function checkScheme(page: Page): void {
  // The others are an empty tab, and Chrome's page for a failed load.
  if (!/^(https?:|about:blank|chrome-error:)/.test(page.url()))
    throw new Error('it led to a page that is not http or https');
}

export async function browse(node: Node, actionContext: ActionContext): Promise<void> {
  const { context, perScript, log } = actionContext;
  const { signal } = context;
  const newest = (): Promise<Page> => perScript.of(scriptWindow).page(context.perRun);
  await unlessAborted(newest(), signal);

  for (const gesture of gesturesOf(node)) {
    try {
      await unlessAborted(perform(gesture, newest, actionContext), signal);
      checkScheme(await newest());
    } catch (thrown) {
      signal.throwIfAborted();
      if (thrown instanceof Failure) throw thrown;
      const { verb, target } = gesture;
      const reason = messageOf(thrown).replace(/^\w+\.\w+: |\n[^]*/g, '');
      const hint = await newest().then(
        (page) => recordPage(page, log),
        () => undefined,
      );
      throw new BrokeOff(`the browser could not ${verb === 'expect' ? 'see' : verb} "${target.text}": ${reason}`, {
        ...target.at,
        hint,
      });
    }
  }
}
