import type { Locator, Page } from 'playwright-core';
import { entriesOf, inputText, itemsOf, scalarsOf, textOf, type Node, type Text } from '../../script/node.js';
import { fillTemplate } from '../../script/template.js';
import { unlessAborted } from '../../support/cancellation.js';
import { isUntrusted, TRUST_ADVICE } from '../../support/http/trust.js';
import { withoutQuery } from '../../support/http/urls.js';
import { Failure, messageOf } from '../../support/problem.js';
import { duration, now, sleep, timerMs } from '../../support/time.js';
import { scriptWindow } from '../browser/chrome.js';
import { recordPage } from '../browser/record-page.js';
import { findTargets, type Box, type Control } from '../browser/targets.js';
import type { ActionContext, AfterAction } from '../context.js';
import { BrokeOff } from '../endings.js';
import { fillUrl } from './fill.js';

const TARGET_WAIT_MS = 30_000;
/** The least time for an action on a target that is there. */
const ACTION_MS = 10_000;
/** How long `click` looks for a button or link, before it takes any other text. */
const BUTTON_WAIT_MS = 2000;

interface Gesture {
  readonly verb: string;
  /** For `open`, the URL. */
  readonly target: Text;
  readonly value: string;
  readonly isOptional: boolean;
}

type Act = (target: Locator, value: string, options: { timeout: number }) => Promise<unknown>;

/** Pages often hide the real box, or lay a drawn one over it. */
const tick =
  (state: boolean): Act =>
  async (target, _, options) => {
    if ((await target.isChecked(options)) === state) return;
    const hasLabel = await target.evaluate((box: Box) => {
      box.labels?.[0]?.click();
      return Boolean(box.labels?.length);
    });
    if (!hasLabel || (await target.isChecked(options)) !== state)
      await target.setChecked(state, { ...options, force: true });
  };

const VERBS: Partial<Record<string, { control: Control; act?: Act }>> = {
  fill: { control: 'field', act: (target, value, options) => target.fill(value, options) },
  select: { control: 'list', act: (target, value, options) => target.selectOption(value, options) },
  check: { control: 'box', act: tick(true) },
  uncheck: { control: 'box', act: tick(false) },
  click: { control: 'button', act: (target, _, options) => target.click(options) },
  expect: { control: 'text' },
};

function gesturesIn(item: Node): Gesture[] {
  const isOptional = textOf(item, 'optional')?.text.toLowerCase() === 'true';
  return entriesOf(item)
    .filter(({ name }) => name.text !== 'optional')
    .flatMap(({ name: { text: verb }, node: given }) =>
      given.kind === 'mapping'
        ? entriesOf(given).map((field) => ({ verb, target: field.name, value: inputText(field.node), isOptional }))
        : scalarsOf(given).map((target) => ({ verb, target, value: '', isOptional })),
    );
}

/** The newest tab, since a click may open one. */
const newest = ({ context, perScript }: Pick<ActionContext, 'context' | 'perScript'>): Promise<Page> =>
  perScript.of(scriptWindow).page(context.perRun);

async function find(
  { verb, target }: Gesture,
  actionContext: ActionContext,
  takesAnything = false,
): Promise<Locator[]> {
  const [page, control] = [await newest(actionContext), VERBS[verb]?.control];
  const name = fillTemplate(target.text, actionContext.valueOf);
  const found = control ? await findTargets(page, control, name) : [];
  return found.length === 0 && control === 'button' && takesAnything ? findTargets(page, 'anything', name) : found;
}

/** Waits for the target. `isPassed` says whether the page for an optional one has been left out. */
async function perform(
  gesture: Gesture,
  isPassed: () => Promise<boolean>,
  actionContext: ActionContext,
): Promise<void> {
  const { verb, target, value, isOptional } = gesture;
  const { timeout, context, valueOf, log } = actionContext;
  const way = VERBS[verb];
  if (!way) {
    const page = await newest(actionContext);
    await page.goto(fillUrl(target, valueOf).href, { timeout: Math.max(TARGET_WAIT_MS, context.pollTimeoutMs) });
    return;
  }

  const waitMs = timeout === undefined ? TARGET_WAIT_MS : timeout * 1000;
  const started = now();
  for (;;) {
    const isLate = now() - started >= waitMs || (isOptional && (await isPassed()));
    const [first, ...others] = await find(gesture, actionContext, now() - started >= Math.min(BUTTON_WAIT_MS, waitMs));
    if (first && (!way.act || others.length === 0)) {
      await way.act?.(first, fillTemplate(value, valueOf), { timeout: timerMs(Math.max(ACTION_MS, waitMs)) });
      return;
    }
    if (isLate && first) throw new Error(`${others.length + 1} things fit it. Give all of its text, or css=SELECTOR`);
    if (isLate && !isOptional) throw new Error(`it did not show in ${duration(waitMs)}`);
    if (isLate) {
      log.write(`  passed over the optional "${target.text}"`);
      return;
    }
    await sleep(50, context.signal);
  }
}

function checkScheme(page: Page): void {
  // The others are an empty tab, and Chrome's page for a failed load.
  if (!/^(https?:|about:blank|chrome-error:)/.test(page.url()))
    throw new Error('it led to a page that is not http or https');
}

export const describeWindow = (seen: AfterAction): Promise<string | undefined> =>
  newest(seen).then(
    (page) => recordPage(page, seen),
    () => undefined,
  );

async function explain(thrown: unknown, { verb, target }: Gesture, actionContext: ActionContext): Promise<BrokeOff> {
  const reason = messageOf(thrown).replace(/^\w+\.\w+: |\n[^]*/g, '');
  const failed = `the browser could not ${verb === 'expect' ? 'see' : verb} "${target.text}"`;
  return reason.startsWith('net::') && isUntrusted(reason)
    ? new BrokeOff(`${failed}: it does not trust the certificate (${withoutQuery(reason)})`, {
        ...target.at,
        hint: TRUST_ADVICE,
        cause: 'server',
      })
    : new BrokeOff(`${failed}: ${reason}`, { ...target.at, hint: await describeWindow(actionContext) });
}

export async function browse(node: Node, actionContext: ActionContext): Promise<void> {
  const { context, session } = actionContext;
  const { signal, inferno } = context;
  const { key, wait } = session.watcher.state;
  const hasWaitEnded = async (): Promise<boolean> =>
    wait !== undefined && (await session.watcher.observe(inferno)).key !== key;
  await unlessAborted(newest(actionContext), signal);

  const gestures = itemsOf(node).flatMap(gesturesIn);
  for (const [index, gesture] of gestures.entries()) {
    const next = gestures.slice(index + 1).find(({ isOptional }) => !isOptional);
    const isPassed = async (): Promise<boolean> =>
      (next && (await find(next, actionContext)).length > 0) === true || hasWaitEnded();
    try {
      await unlessAborted(perform(gesture, isPassed, actionContext), signal);
      checkScheme(await newest(actionContext));
    } catch (thrown) {
      signal.throwIfAborted();
      throw thrown instanceof Failure ? thrown : await explain(thrown, gesture, actionContext);
    }
  }
}
