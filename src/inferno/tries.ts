import { unlessAborted } from '../support/cancellation.js';
import { duration, timerMs } from '../support/time.js';
import { send, type Outgoing, type Reply } from '../support/http/send.js';

/**
 * The tries of one call. A silent read may be stalled or only slow, so it stays open while another is made. A silent
 * write is closed first, so that it cannot take effect after its retry.
 */
export class Tries {
  private readonly open = new Map<Promise<Reply>, AbortController>();

  constructor(
    private readonly url: URL,
    private readonly outgoing: Omit<Outgoing, 'timeoutMs'>,
  ) {}

  async next(silenceMs: number, leftMs: number): Promise<Reply> {
    const { method, signal } = this.outgoing;
    if (method !== 'GET') return send(this.url, { ...this.outgoing, timeoutMs: Math.min(silenceMs, leftMs) });
    const controller = new AbortController();
    const reply = send(this.url, { ...this.outgoing, timeoutMs: leftMs, signal: controller.signal });
    this.open.set(reply, controller);
    const racing = [...this.open.keys()].map((pending) => pending.finally(() => this.open.delete(pending)));
    let timer: NodeJS.Timeout | undefined;
    const silence = new Promise<never>((_, reject) => {
      timer = setTimeout(reject, timerMs(silenceMs), new Error(`no full reply in ${duration(silenceMs)}`));
    });
    try {
      const first = Promise.race([...racing, silence]);
      return await (signal ? unlessAborted(first, signal) : first);
    } finally {
      clearTimeout(timer);
    }
  }

  get isWaiting(): boolean {
    return this.open.size > 0;
  }

  close(): void {
    for (const controller of this.open.values()) controller.abort();
  }
}
