import {
  existsSync,
  lstatSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  renameSync,
  rmSync,
  writeFileSync,
} from 'node:fs';
import { dirname, join, posix } from 'node:path';
import { gzipSync } from 'node:zlib';
import { error, Failure } from '../../support/problem.js';
import type { Secrets } from '../../support/secrets/secrets.js';
import { asRecord, isBlank } from '../../support/values.js';
import { writeAtomically } from '../../support/workspace.js';
import { failedRun } from '../../verdict/conclusion.js';
import type { Report } from '../../verdict/report.js';
import { renderHtml } from '../html/page.js';
import { renderJunit, renderJunitTests } from '../junit.js';
import type { Links } from '../links.js';
import { renderMarkdown, SUMMARY_BYTES } from '../markdown/markdown.js';
import { renderWorkOrder } from '../markdown/work-order.js';
import { byUrgency } from '../shown.js';
import { fixesOf } from '../summary/to-fix.js';
import { safePath } from './safe-path.js';

export const SUBFOLDERS = ['results', 'expected', 'logs'];
const ENTRIES = ['report.json', 'report.html', 'junit.xml', 'junit-tests.xml', 'summary.md', 'fixes', ...SUBFOLDERS];

/** Of the gzipped copies that the page holds. `docs/reports.md` states it. */
const DOWNLOAD_BYTES = 500_000;

/** The regular files among `entries` and under them, as relative paths. Links are not followed. */
export function filesIn(folder: string, entries: string[]): string[] {
  return entries.flatMap((entry) => {
    const stats = lstatSync(join(folder, entry), { throwIfNoEntry: false });
    if (stats?.isDirectory())
      return filesIn(
        folder,
        readdirSync(join(folder, entry)).map((name) => `${entry}/${name}`),
      );
    return stats?.isFile() ? entry : [];
  });
}

/** Where a partial run keeps the report of the last whole one. */
export const WHOLE_RUN = 'whole-run';

/** Nothing, unless the folder holds a report of ours. */
function reportIn(folder: string): Record<string, unknown> | undefined {
  const index = join(folder, 'report.json');
  const report = existsSync(index) ? asRecord(readFileSync(index, 'utf8')) : undefined;
  return Array.isArray(report?.scripts) ? report : undefined;
}

function clear(folder: string): void {
  for (const entry of ENTRIES) rmSync(join(folder, entry), { recursive: true, force: true });
}

/** The report folder, which is also the artifact. */
export class ReportFolder {
  /** Clears an earlier report from `path`, and nothing else. For a partial run, it moves that of a whole run aside. */
  constructor(
    readonly path: string,
    isPartial = false,
  ) {
    const [earlier, aside] = [reportIn(path), join(path, WHOLE_RUN)];
    const taken = earlier
      ? undefined
      : ENTRIES.find((entry) => lstatSync(join(path, entry), { throwIfNoEntry: false }));
    if (taken)
      throw new Failure(`report-dir ${path} holds ${taken}, which is not from an earlier report`, {
        hint: 'Name another folder.',
      });
    const movesAside = isPartial && earlier && !earlier.partial && !isBlank(earlier.scripts);
    if ((movesAside || !isPartial) && reportIn(aside)) clear(aside);
    if (movesAside) {
      mkdirSync(aside, { recursive: true });
      for (const entry of ENTRIES.filter((name) => existsSync(join(path, name))))
        renameSync(join(path, entry), join(aside, entry));
    }
    clear(path);
    // If we are killed, what is left says so.
    this.writeIndex(failedRun([error('the run did not finish')]));
  }

  /** The page of the last whole run, if a partial run has kept it. */
  get wholeRunPage(): string | undefined {
    return reportIn(join(this.path, WHOLE_RUN)) && join(WHOLE_RUN, 'report.html');
  }

  private writeIndex(report: Report): void {
    writeAtomically(join(this.path, 'report.json'), `${JSON.stringify(report, null, 2)}\n`);
  }

  /** Stores a file and gives its name, which is numbered if another file has the one asked for. */
  add(wanted: string, content: string | Buffer): string {
    const { dir, name, ext } = posix.parse(safePath(wanted));
    for (let number = 1; ; number++) {
      const file = `${dir}/${name}${number > 1 ? `-${number}` : ''}${ext}`;
      const path = join(this.path, file);
      if (existsSync(path) && readFileSync(path).equals(Buffer.from(content))) return file;
      if (existsSync(path)) continue;
      mkdirSync(dirname(path), { recursive: true });
      writeFileSync(path, content);
      return file;
    }
  }

  /** Stores a log, redacted. */
  addLog(name: string, text: string, secrets: Secrets): string {
    return this.add(`logs/${name}`, secrets.redact(text, true));
  }

  private pictures({ scripts }: Report): Map<string, Buffer> {
    const files = scripts.flatMap(({ screenshots = [] }) => screenshots);
    return new Map(files.map((file) => [file, readFileSync(join(this.path, file))]));
  }

  /** Those of the most urgent scripts first, while they fit. */
  private downloads(report: Report): Map<string, Buffer> {
    const files = byUrgency(report).flatMap(({ sessions, logFile }) => [
      ...sessions.flatMap(({ csvFile, proposedFile, actualFile }) => [csvFile, proposedFile, actualFile]),
      logFile,
    ]);
    const copies = new Map<string, Buffer>();
    let left = DOWNLOAD_BYTES;
    for (const file of files) {
      if (!file || !existsSync(join(this.path, file))) continue;
      const copy = gzipSync(readFileSync(join(this.path, file)));
      if ((left -= copy.length) < 0) break;
      copies.set(file, copy);
    }
    return copies;
  }

  /** report.html for a place where the folder's other files are not. */
  lonePage(report: Report, links: Links): string {
    return renderHtml(report, links, { pictures: this.pictures(report), isAlone: true });
  }

  finish(report: Report, links: Links): void {
    const files = { pictures: this.pictures(report), downloads: this.downloads(report) };
    writeFileSync(join(this.path, 'report.html'), renderHtml(report, links, files));
    writeFileSync(join(this.path, 'junit.xml'), renderJunit(report));
    writeFileSync(join(this.path, 'junit-tests.xml'), renderJunitTests(report));
    writeFileSync(join(this.path, 'summary.md'), renderMarkdown(report, links, SUMMARY_BYTES));
    for (const fix of fixesOf(report)) this.add(`fixes/${fix.id}.md`, renderWorkOrder(fix, report, links.cli));
    this.writeIndex(report);
  }

  files(): string[] {
    return filesIn(this.path, ENTRIES).map((file) => join(this.path, file));
  }
}
