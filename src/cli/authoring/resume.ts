import { asText } from '../../support/values.js';
import type { PastWait } from './history.js';

const VERDICTS: Record<string, RegExp> = { pass: /true|pass|yes/i, fail: /false|fail/i };

/** The path and query, since Inferno may have seen another host name than the browser did. */
function targetOf(value: unknown): string {
  const text = asText(value);
  const url = /^https?:/.test(text) && URL.canParse(text) ? new URL(text) : undefined;
  return url ? `${url.pathname}?${url.searchParams.toString()}` : '';
}

/** The output whose URL ended a wait, and what is left for a person to do. */
export function resumeOf({ result, received }: PastWait, suiteId: string): { output?: string; toDo?: string } {
  const urls = (result.outputs ?? [])
    .map(({ name, value }) => ({ name, target: targetOf(value) }))
    .filter(({ target }) => target);
  const last = received.at(-1);
  const seen =
    last?.verb?.toUpperCase() === 'GET' ? urls.find(({ target }) => target === targetOf(last.url)) : undefined;

  // The API hides a request to a resume route unless a later test uses it. The test's own links are then the candidates.
  const isHidden = result.result !== 'cancel' && (!last || Boolean(last.status));
  const own = isHidden
    ? urls.filter(
        ({ target }) => target.includes(`/custom/${suiteId}/`) && !received.some(({ url }) => targetOf(url) === target),
      )
    : [];
  const fitting = own.length > 1 ? own.filter(({ name }) => VERDICTS[result.result]?.test(name)) : own;
  const output = fitting.length === 1 && fitting[0] ? fitting[0] : seen;

  const others = received.filter(({ url }) => targetOf(url) !== output?.target).length;
  if (output)
    return {
      output: output.name,
      toDo:
        others > 0 ? `other requests came during this wait (${others}). Make them first, with a command.` : undefined,
    };
  const how = last
    ? `Its last request was ${last.verb?.toUpperCase() ?? ''} ${targetOf(last.url).replace(/\?.*/, '')}. `
    : '';
  const offered = urls.length > 0 ? ` It offers ${urls.map(({ name }) => `{wait_outputs.${name}}`).join(', ')}.` : '';
  return { toDo: `${how}Give the URL or command that ends this wait, or action: WAIT if it ends by itself.${offered}` };
}
