// What a change gives up, against its base branch. Nothing here affects the verdict.
import { resolve } from 'node:path';
import { parseResults, readResults } from '../../inferno/results-file.js';
import type { StoredResult } from '../../inferno/types.js';
import { parseScript } from '../../script/parse-script.js';
import { expectedFilesOf, isYaml, type Fields, type Script } from '../../script/script.js';
import { unlessAborted } from '../../support/cancellation.js';
import { messageOf } from '../../support/problem.js';
import { plural } from '../../support/text.js';
import { decodeText, readText } from '../../support/text-file.js';
import type { Workspace } from '../../support/workspace.js';
import { compareWithBase, countWorse } from '../../verdict/against-base.js';
import type { BaseNote, BaseReport } from '../../verdict/report.js';
import type { SessionVerdict } from '../../verdict/session-comparison.js';
import type { Verdict } from '../../verdict/verdict.js';
import type { BaseBranch, FileChange } from './base-branch.js';
import { comparesLess, counterpartOf, type ScriptVersion } from './compares-less.js';

/** For each read. A report must not wait long for what only informs it. */
const PATIENCE_MS = 60_000;

export interface ReviewSettings {
  readonly workspace: Workspace;
  readonly fields: Fields;
  /** Whether the job's patterns take a file, which need not exist. */
  readonly isScript: (path: string) => boolean;
  readonly signal: AbortSignal;
}

export class BaseReview {
  private readonly notes: BaseNote[] = [];
  /** The base's expected files that a session was compared with. */
  private readonly reviewed = new Set<string>();
  /** Those that scripts name, whatever they are called. */
  private readonly namedFiles = new Set<string>();
  private readonly changes: Promise<FileChange[]>;
  private unreadable: string | undefined;

  constructor(
    private readonly base: BaseBranch,
    private readonly settings: ReviewSettings,
  ) {
    this.changes = this.attempt(() => this.patiently(base.changes())).then((changes) => changes ?? []);
  }

  private patiently<T>(work: Promise<T>): Promise<T> {
    return unlessAborted(work, AbortSignal.any([this.settings.signal, AbortSignal.timeout(PATIENCE_MS)]));
  }

  private async attempt<T>(work: () => Promise<T>, file?: string): Promise<T | undefined> {
    try {
      return await work();
    } catch (thrown) {
      this.unreadable ??= [file, messageOf(thrown)].filter(Boolean).join(': ');
      return undefined;
    }
  }

  private async changeOf(path: string): Promise<FileChange | undefined> {
    return (await this.changes).find((change) => change.path === path);
  }

  private async resultsOnBase(basePath: string): Promise<StoredResult[] | undefined> {
    const bytes = await this.patiently(this.base.read(basePath));
    return bytes && parseResults(bytes, basePath).results;
  }

  /** Nothing, unless the change touches the script. */
  private async scriptOnBase(path: string): Promise<ScriptVersion | undefined> {
    const { basePath } = (await this.changeOf(path)) ?? {};
    const bytes = basePath === undefined ? undefined : await this.patiently(this.base.read(basePath));
    if (basePath === undefined || !bytes) return undefined;
    const text = decodeText(bytes, basePath);
    const { script } = parseScript(text, resolve(this.settings.workspace.root, basePath));
    return script && { text, script };
  }

  /** Where the base has a session's baseline, if that is another than here. A script may point to a new file. */
  private async basePathOf({ report }: SessionVerdict, script: Script, before?: Script): Promise<string | undefined> {
    const { workspace } = this.settings;
    const change = await this.changeOf(report.expectedFile);
    const old = before && counterpartOf(report.name, before, script);
    const oldFiles = old ? expectedFilesOf(old).map(({ text }) => workspace.name(text)) : [];
    return change?.basePath ?? (oldFiles.includes(report.expectedFile) ? undefined : oldFiles[0]);
  }

  private async reviewSession(session: SessionVerdict, script: Script, before?: Script): Promise<SessionVerdict> {
    const basePath = await this.basePathOf(session, script, before);
    const onBase = basePath !== undefined && session.stored && (await this.resultsOnBase(basePath));
    if (basePath === undefined || !onBase) return session;
    this.reviewed.add(basePath);
    const againstBase = compareWithBase(onBase, session, script, this.settings.fields);
    return { ...session, report: { ...session.report, againstBase } };
  }

  /** The verdict, with `againstBase` for each session whose baseline the change touches. */
  async reviewScript(verdict: Verdict, script: Script): Promise<Verdict> {
    const { workspace, fields } = this.settings;
    const file = workspace.name(script.path);
    const before = await this.attempt(async () => {
      const version = await this.scriptOnBase(file);
      const changes = version ? comparesLess(version, { script, text: readText(script.path, file) }, fields) : [];
      this.notes.push(...changes.map((change) => ({ file, message: `compares less: ${change}` })));
      return version?.script;
    }, file);
    for (const { text } of [script, before].flatMap((own) => own?.sessions ?? []).flatMap(expectedFilesOf))
      this.namedFiles.add(workspace.name(text));

    const review = async (session: SessionVerdict): Promise<SessionVerdict> =>
      (await this.attempt(() => this.reviewSession(session, script, before), session.report.expectedFile)) ?? session;
    return { ...verdict, sessions: await Promise.all(verdict.sessions.map(review)) };
  }

  /** For a change that no session accounts for: a deletion, or a baseline that this run did not use. */
  private async noteOn({ path, basePath }: FileChange): Promise<BaseNote | undefined> {
    const { workspace, isScript, fields } = this.settings;
    if (basePath === undefined || this.reviewed.has(basePath)) return undefined;
    if (isYaml(basePath) && isScript(basePath) && !(path !== undefined && isYaml(path) && isScript(path)))
      return { file: basePath, message: path ? `is no longer run, as it is renamed to ${path}` : 'is deleted' };
    const isNamed = this.namedFiles.has(basePath);
    if (path === undefined)
      return isNamed || basePath.endsWith('_expected.json') ? { file: basePath, message: 'is deleted' } : undefined;

    const onBase = isNamed ? await this.resultsOnBase(basePath) : undefined;
    const worse = onBase
      ? countWorse(onBase, readResults(workspace.confine(resolve(workspace.root, path)), path).results, fields)
      : 0;
    return worse > 0
      ? { file: path, message: `has ${plural(worse, 'worse result')}, but this run did not use it` }
      : undefined;
  }

  /** Call it when all scripts are reviewed. */
  async conclude(): Promise<BaseReport> {
    const notes = [...this.notes];
    for (const change of await this.changes) {
      const note = await this.attempt(() => this.noteOn(change), change.basePath);
      if (note) notes.push(note);
    }
    return { name: this.base.name, notes, unreadable: this.unreadable };
  }
}
