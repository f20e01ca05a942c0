import type { SessionReport } from '../../verdict/report.js';
import { testCounts } from '../counts.js';
import { baselineNote, exceptionsOf, rulesIntro } from '../session-notes.js';
import type { AddressOf } from './addresses.js';
import type { FileLink } from './files.js';
import { markup, type Content } from './markup.js';
import { suiteTree } from './suite-tree.js';

export function sessionBlock(
  session: SessionReport,
  isLive: boolean,
  fileLink: FileLink,
  addressOf: AddressOf,
): Content {
  const { name, url, suggestedRules: rules } = session;
  const links = [
    isLive && /^https?:\/\//.test(url) && markup` · <a href="${url}" rel="noreferrer">open in Inferno</a>`,
    fileLink('actual results', session.actualFile),
    fileLink('CSV', session.csvFile),
    fileLink('proposed expected file', session.proposedFile),
  ];
  return markup`<div class="session" data-name="${name}"><h3>Session ${name}</h3>
<p>It ${baselineNote(session)}.<br><span class="muted">Test results: ${testCounts([session])}${links}</span></p>
${exceptionsOf(session).map((line) => markup`<p class="muted">${line}</p>`)}
${rules.length > 0 && markup`<p>${rulesIntro(session)}</p><pre tabindex="0">${rules.join('\n')}</pre>`}
${suiteTree(session, addressOf)}</div>`;
}
