// What a change gives up, against its base branch. Nothing here affects the verdict.
import { resolve } from 'node:path';
import { chooseExpectedFile } from '../../comparer/alternates.js';
import { parseResults, readResults } from '../../inferno/results-file.js';
import { parseScript } from '../../script/parse-script.js';
import { expectedFilesOf, isYaml, type Fields, type Script } from '../../script/script.js';
import { plural } from '../../support/text.js';
import { decodeText, readText } from '../../support/text-file.js';
import type { Workspace } from '../../support/workspace.js';
import { compareWithBase, countWorse, passesExpected, type Held } from '../../verdict/against-base.js';
import type { BaseNote, BaseReport } from '../../verdict/report.js';
import type { SessionVerdict } from '../../verdict/session-comparison.js';
import type { Verdict } from '../../verdict/verdict.js';
import type { BaseBranch, FileChange } from './base-branch.js';
import { BaseFiles } from './base-files.js';
import { comparesLess, counterpartOf, type ScriptVersion } from './compares-less.js';

export interface ReviewSettings {
  readonly workspace: Workspace;
  readonly fields: Fields;
  /** Whether the job's patterns take a file, which need not exist. */
  readonly isScript: (path: string) => boolean;
  readonly signal: AbortSignal;
}

/** Each costs a call to GitHub. */
const MOST_RUBY_FILES = 30;

export class BaseReview {
  private readonly files: BaseFiles;
  private readonly notes: BaseNote[] = [];
  /** The base's expected files that a session was compared with. */
  private readonly reviewed = new Set<string>();
  /** Those that scripts name, whatever they are called. */
  private readonly namedFiles = new Set<string>();

  constructor(
    private readonly base: BaseBranch,
    private readonly settings: ReviewSettings,
  ) {
    this.files = new BaseFiles(base, settings.workspace, settings.signal);
  }

  /** Nothing, unless the base has the script and the change may touch it. */
  private async scriptOnBase(file: string): Promise<ScriptVersion | undefined> {
    if (!(await this.files.mayDiffer(file))) return undefined;
    const name = await this.files.nameOnBase(file);
    const found = await this.files.read(name);
    if (!found) return undefined;
    const text = decodeText(found.bytes, name);
    const { script } = parseScript(text, resolve(this.settings.workspace.root, name));
    return script && { text, script };
  }

  /** What the base's script would hold this run's tests to. Nothing, if that is known to be the same as here. */
  private async heldOnBase(session: SessionVerdict, script: Script, before: Script): Promise<Held | undefined> {
    const { report, conditionValues, tree } = session;
    const spec = counterpartOf(report.name, before, script);
    if (!spec) return undefined;
    if (spec.expectsPass) return before === script ? undefined : passesExpected(before, spec, tree);

    const named = this.settings.workspace.name(chooseExpectedFile(spec, conditionValues).path);
    if (named === report.expectedFile && !report.expectsPass && !(await this.files.mayDiffer(named))) return undefined;
    const name = await this.files.nameOnBase(named);
    const found = await this.files.read(name);
    if (!found) return undefined;
    this.reviewed.add(name).add(found.file);
    return { results: parseResults(found.bytes, found.file).results };
  }

  private async reviewSession(session: SessionVerdict, script: Script, before: Script): Promise<SessionVerdict> {
    const held = (session.stored ?? session.report.expectsPass) && (await this.heldOnBase(session, script, before));
    if (!held) return session;
    const againstBase = compareWithBase(held, session, script, this.settings.fields);
    return { ...session, report: { ...session.report, againstBase } };
  }

  private async reviewSettings(script: Script): Promise<Script | undefined> {
    const { workspace, fields } = this.settings;
    const file = workspace.name(script.path);
    const before = await this.scriptOnBase(file);
    const changes = before ? comparesLess(before, { script, text: readText(script.path, file) }, fields) : [];
    this.notes.push(...changes.map((change) => ({ file, message: `compares less: ${change}` })));
    return before?.script;
  }

  /** The verdict, with `againstBase` for each session whose tests the base holds to something else. */
  async reviewScript(verdict: Verdict, script: Script): Promise<Verdict> {
    const {
      files,
      settings: { workspace },
    } = this;
    const before = (await files.attempt(() => this.reviewSettings(script), workspace.name(script.path))) ?? script;
    const expectedFiles = [script, before].flatMap(({ sessions }) => sessions.flatMap(expectedFilesOf));
    for (const name of expectedFiles.flatMap(({ text }) => files.namesOf(workspace.name(text))))
      this.namedFiles.add(name);

    const review = async (session: SessionVerdict): Promise<SessionVerdict> =>
      (await files.attempt(() => this.reviewSession(session, script, before), session.report.expectedFile)) ?? session;
    return { ...verdict, sessions: await Promise.all(verdict.sessions.map(review)) };
  }

  /** For a change that no session accounts for: a deletion, or a baseline that this run did not use. */
  private async noteOn({ path, basePath }: FileChange): Promise<BaseNote | undefined> {
    const { workspace, isScript, fields } = this.settings;
    const isRun = (file: string | undefined): boolean => file !== undefined && isYaml(file) && isScript(file);
    if (basePath === undefined || this.reviewed.has(basePath)) return undefined;
    if (isRun(basePath) && !isRun(path))
      return { file: basePath, message: path ? `is no longer run, as it is renamed to ${path}` : 'is deleted' };
    const isNamed = this.namedFiles.has(basePath);
    if (path === undefined)
      return isNamed || basePath.endsWith('_expected.json') ? { file: basePath, message: 'is deleted' } : undefined;

    const onBase = isNamed ? await this.files.read(basePath) : undefined;
    if (!onBase) return undefined;
    const here = readResults(workspace.confine(resolve(workspace.root, path)), path);
    const worse = countWorse(parseResults(onBase.bytes, onBase.file).results, here.results, fields);
    return worse > 0
      ? { file: path, message: `has ${plural(worse, 'worse result')}, but this run did not use it` }
      : undefined;
  }

  /** Gives whether a text is in the Ruby files that the change touches, and was in none of them before. */
  async addedToRuby(): Promise<(text: string) => boolean> {
    const { workspace } = this.settings;
    const changes = (await this.files.changes).filter(({ path, basePath }) =>
      /(?:^|\/)lib\/.*\.rb$/.test(path ?? basePath ?? ''),
    );
    const texts = await Promise.all(
      changes.slice(0, MOST_RUBY_FILES).map(async ({ path, basePath }) => ({
        here: path === undefined ? '' : readText(workspace.confine(resolve(workspace.root, path)), path),
        onBase: (basePath && (await this.files.read(basePath))?.bytes.toString()) ?? '',
      })),
    );
    return (text) =>
      texts.some(({ here }) => here.includes(text)) && !texts.some(({ onBase }) => onBase.includes(text));
  }

  /** Call it when all scripts are reviewed. */
  async conclude(): Promise<BaseReport> {
    const notes = [...this.notes];
    for (const change of await this.files.changes) {
      const note = await this.files.attempt(() => this.noteOn(change), change.basePath);
      if (note) notes.push(note);
    }
    return { name: this.base.name, notes, unreadable: this.files.unreadable };
  }
}
