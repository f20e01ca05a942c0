import { textOf, type Node } from '../script/node.js';
import { sleep } from '../support/time.js';

/** Sits out an entry's `delay`. */
export async function delayOf(entry: Node | undefined, signal: AbortSignal): Promise<void> {
  const delay = textOf(entry, 'delay');
  if (delay) await sleep(Number(delay.text) * 1000, signal);
}
