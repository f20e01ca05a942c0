import type { Report } from '../verdict/report.js';
import { folded, plain, tableHead, tableRow } from './markdown-text.js';
import { FIRST_FEW, fixesOf, heldBack, inBrief, leadsWithFixes, restNote, TO_FIX_TITLE, type Fix } from './to-fix.js';

const MOST_PROFILES = 30;

function elementTable(fixes: readonly Fix[]): string {
  const missing = fixes.flatMap((fix) => fix.missing ?? []);
  const rows = missing
    .slice(0, MOST_PROFILES)
    .map(({ profile, elements }) => tableRow([plain(profile, 100), plain(elements.join(', '))]));
  const more = missing.length > rows.length ? `\n\nThe report has ${missing.length - rows.length} more.` : '';
  return rows.length > 0
    ? folded('Missing must-support elements', [tableHead(['Profile', 'Elements']), ...rows].join('\n') + more)
    : '';
}

/** `open` stands above the fold, and `closed` under what changed. One of them at most has text. */
export function toFixSection(report: Report): { open?: string; closed?: string } {
  const fixes = fixesOf(report);
  if (fixes.length === 0) return {};
  const items = fixes
    .slice(0, FIRST_FEW)
    .map((fix, index) => `${index + 1}. **${heldBack(fix)}**: ${plain(fix.title, 400)}`);
  const body = [items.join('\n'), restNote(fixes)].filter(Boolean).join('\n\n') + `\n${elementTable(fixes)}`.trimEnd();
  return leadsWithFixes(fixes)
    ? { open: `### ${TO_FIX_TITLE}\n\n${body}` }
    : { closed: folded(`${TO_FIX_TITLE}: ${inBrief(fixes)}`, `\n${body}`) };
}
