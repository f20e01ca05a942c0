import { isUtf8 } from 'node:buffer';
import { existsSync, lstatSync, mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { dirname, join, posix } from 'node:path';
import { renderHtml } from '../report/html/page.js';
import { renderJunit, renderJunitTests } from '../report/junit.js';
import { renderMarkdown, SUMMARY_BYTES, type Links } from '../report/markdown.js';
import type { Secrets } from '../secrets/secrets.js';
import { error, Failure } from '../support/problem.js';
import { asRecord } from '../support/values.js';
import { writeAtomically } from '../support/workspace.js';
import { failedRun } from '../verdict/gate.js';
import { withFiles, type Report } from '../verdict/report.js';
import { safePath } from './safe-path.js';

export const SUBFOLDERS = ['results', 'expected', 'logs'];
const ENTRIES = ['report.json', 'report.html', 'junit.xml', 'junit-tests.xml', 'summary.md', ...SUBFOLDERS];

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

/** The report folder, which is also the artifact. */
export class ReportFolder {
  /** Clears an earlier report from `path`, and nothing else. */
  constructor(readonly path: string) {
    const index = join(path, 'report.json');
    const isOurs = existsSync(index) && Array.isArray(asRecord(readFileSync(index, 'utf8'))?.scripts);
    const taken = isOurs ? undefined : ENTRIES.find((entry) => lstatSync(join(path, entry), { throwIfNoEntry: false }));
    if (taken)
      throw new Failure(`report-dir ${path} holds ${taken}, which is not from an earlier report`, {
        hint: 'Name another folder.',
      });
    for (const entry of ENTRIES) rmSync(join(path, entry), { recursive: true, force: true });
    // If we are killed, what is left says so.
    this.writeIndex(failedRun([error('the run did not finish')]));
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

  /** Stores a log, redacted. One that is not UTF-8 keeps its bytes. */
  addLog(name: string, content: string | Buffer, secrets: Secrets): string {
    const bytes = Buffer.from(content);
    const encoding = isUtf8(bytes) ? 'utf8' : 'latin1';
    return this.add(`logs/${name}`, Buffer.from(secrets.redact(bytes.toString(encoding), true), encoding));
  }

  private pictures({ scripts }: Report): Map<string, Buffer> {
    const files = scripts.flatMap(({ screenshots = [] }) => screenshots);
    return new Map(files.map((file) => [file, readFileSync(join(this.path, file))]));
  }

  /** report.html for a place where the folder's other files are not. */
  lonePage(report: Report): string {
    return renderHtml(
      withFiles(report, (file) => (file.endsWith('.png') ? file : undefined)),
      this.pictures(report),
    );
  }

  finish(report: Report, links: Links): void {
    writeFileSync(join(this.path, 'report.html'), renderHtml(report, this.pictures(report)));
    writeFileSync(join(this.path, 'junit.xml'), renderJunit(report));
    writeFileSync(join(this.path, 'junit-tests.xml'), renderJunitTests(report));
    writeFileSync(join(this.path, 'summary.md'), renderMarkdown(report, links, SUMMARY_BYTES));
    this.writeIndex(report);
  }

  files(): string[] {
    return filesIn(this.path, ENTRIES).map((file) => join(this.path, file));
  }
}
