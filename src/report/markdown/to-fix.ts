import type { Report } from '../../verdict/report.js';
import { commandsForCause, introTo } from '../summary/fix-command.js';
import {
  DATA_RECIPE,
  FIRST_FEW,
  heldBack,
  inBrief,
  kindNote,
  leadsWithFixes,
  restNote,
  TO_FIX_TITLE,
  wantsUsCoreData,
  type Fix,
} from '../summary/to-fix.js';
import { fenced, folded, LONGEST_FENCED, plain, tableHead, tableRow, withCode } from './text.js';

const MOST_PROFILES = 30;

function typeTable(fixes: readonly Fix[]): string {
  const types = fixes.flatMap(({ absentTypes = [] }) => absentTypes);
  const rows = types.map(({ type, tests }) => tableRow([plain(type), `${tests.length}`]));
  return rows.length > 1
    ? folded('Resource types that the server lacks', [tableHead(['Type', 'Its own tests']), ...rows].join('\n'))
    : '';
}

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

/** A command that would be cut is left to the page. */
function checks(fixes: readonly Fix[], report: Report, cli: string | undefined): string {
  const blocks = fixes.slice(0, FIRST_FEW).flatMap((fix, index) => {
    const command = commandsForCause(fix, report, cli).quick;
    return command.length < LONGEST_FENCED
      ? `${plain(introTo([command], `cause ${index + 1}`), 1000)}\n\n${fenced(command, 'sh')}`
      : [];
  });
  return blocks.length > 0 ? folded('Check the fix of one cause', `\n${blocks.join('\n\n')}`) : '';
}

function dataNote(fixes: readonly Fix[], manual: string | undefined): string | undefined {
  if (!fixes.slice(0, FIRST_FEW).some(wantsUsCoreData)) return undefined;
  const { title, path } = DATA_RECIPE;
  return `For missing data, see the recipe ${manual ? `[${title}](${manual}/${path})` : `"${title}" in the manual`}.`;
}

/** `open` stands above the fold, and `closed` under what changed. One of them at most has text. */
export function toFixSection(
  fixes: readonly Fix[],
  report: Report,
  { cli, manual }: { cli?: string; manual?: string },
): { open?: string; closed?: string } {
  if (fixes.length === 0) return {};
  const items = fixes
    .slice(0, FIRST_FEW)
    .map((fix, index) => `${index + 1}. **${heldBack(fix)}**${kindNote(fix)}: ${withCode(fix.title, 400)}`);
  const body =
    [
      items.join('\n'),
      [restNote(fixes), 'Each cause has a work order in the report, under `fixes/`.'].filter(Boolean).join(' '),
      dataNote(fixes, manual),
    ]
      .filter(Boolean)
      .join('\n\n') + `\n${typeTable(fixes)}${elementTable(fixes)}${checks(fixes, report, cli)}`.trimEnd();
  return leadsWithFixes(fixes)
    ? { open: `### ${TO_FIX_TITLE}\n\n${body}` }
    : { closed: folded(`${TO_FIX_TITLE}: ${inBrief(fixes)}`, `\n${body}`) };
}
