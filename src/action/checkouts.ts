// The repositories in the workspace, which decide whether and how `mode: accept` can commit a baseline.
import { existsSync, readdirSync, readFileSync, statSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { ACCEPT_COMMENT, ACCEPT_LABEL } from '../report/links.js';
import type { ScriptReport } from '../verdict/report.js';

const textOf = (path: string): string =>
  existsSync(path) && statSync(path).isFile() ? readFileSync(path, 'utf8') : '';

/** For a file's path in the workspace. */
export function checkoutOf(root: string, path: string): ScriptReport['checkout'] {
  const folder = dirname(path);
  if (folder === path || folder.startsWith('..')) return undefined;
  if (!existsSync(join(root, folder, '.git'))) return checkoutOf(root, folder);
  const [, repository] =
    /^\s*url = (?:https?:\/\/[^/]+\/|git@[^:]+:)([^/\s]+\/[^/\s]+?)(?:\.git)?$/m.exec(
      textOf(join(root, folder, '.git/config')),
    ) ?? [];
  return { folder: folder === '.' ? '' : folder, repository };
}

/** What the checkout's workflows answer. With none in sight, either may be. */
export function acceptTriggers(root: string, folder = ''): { byLabel: boolean; byComment: boolean } {
  const workflows = join(root, folder, '.github/workflows');
  if (!existsSync(workflows)) return { byLabel: true, byComment: true };
  const texts = readdirSync(workflows).map((name) => textOf(join(workflows, name)));
  const has = (...words: string[]): boolean => texts.some((text) => words.every((word) => text.includes(word)));
  return {
    byLabel: has('labeled', ACCEPT_LABEL),
    byComment: has('issue_comment', ACCEPT_COMMENT) || has('issue_comment', 'mode: accept'),
  };
}
