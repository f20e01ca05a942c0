import { plural } from '../../support/text.js';
import { duration } from '../../support/time.js';
import type { Attempt } from '../../verdict/report.js';
import { markup, type Content } from './markup.js';

export function timeline({ steps, durationMs }: Attempt, isOpen: boolean): Content {
  if (steps.length === 0) return undefined;
  const total = Math.max(1, durationMs, steps.at(-1)?.endedMs ?? 0);
  const share = (ms: number): number => Math.round((ms / total) * 1000) / 10;
  const bar = (kind: string, from: number, to: number): Content =>
    markup`<rect class="${kind}" x="${share(from)}%" width="${Math.max(0.4, share(to - from))}%" height="100%"/>`;
  const key = (kind: string): Content =>
    markup`<svg class="key" aria-hidden="true"><rect class="${kind}" width="100%" height="100%"/></svg>`;
  const rows = steps.map(({ session, state, action, line, polledMs, matchedMs, endedMs }) => {
    const times = `waited ${duration(matchedMs - polledMs)}, acted for ${duration(endedMs - matchedMs)}`;
    return markup`<tr><td>${session}</td><td>${state}<br><span class="muted">line ${line}: ${action}</span></td>
<td class="time">${duration(endedMs - polledMs)}</td>
<td><svg role="img"><title>${times}</title>${bar('poll', polledMs, matchedMs)}${bar('act', matchedMs, endedMs)}</svg></td></tr>\n`;
  });
  return markup`<details${isOpen && ' open'}><summary>Timeline: ${plural(steps.length, 'step')} in ${duration(total)}</summary>
<table class="timeline"><thead><tr><th>Session</th><th>State and action</th><th>Time</th><td class="muted">${key('poll')} waiting for the state ${key('act')} acting</td></tr></thead>
<tbody>${rows}</tbody></table></details>`;
}
