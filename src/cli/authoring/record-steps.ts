import { basename } from 'node:path';
import { learnFields } from '../../inferno/learn-secrets.js';
import { learnCredentials, learnFromRequest } from '../../inferno/request-secrets.js';
import { label, type Runnable, type SuiteTree } from '../../inferno/tree.js';
import { holdsCredentials, runnableIdOf, type FullRequest, type NamedValue } from '../../inferno/types.js';
import { tokensIn } from '../../script/template.js';
import { SECRET_FIELDS } from '../../support/secrets/names.js';
import { labelsIn, type Secrets } from '../../support/secrets/secrets.js';
import { asRecord, asText, isRecord } from '../../support/values.js';
import type { PastRun, PastWait } from './history.js';
import { resumeOf } from './resume.js';
import { comment, yamlLines } from './writing.js';

const LONGEST_INLINE = 2000;

const idOf = ({ shortId }: Runnable): string => shortId ?? 'suite';

/** Writes the steps of a recorded session, and notes what a person must add. */
export class StepWriter {
  readonly lines: string[] = [];
  readonly leftOut = new Set<string>();
  readonly toDo: string[] = [];
  /** Values that YAML cannot hold as they are, by path. */
  readonly files = new Map<string, string>();
  private readonly waited = new Set<string>();

  constructor(
    private readonly session: { id: string; baseUrl: string; tree: SuiteTree; secrets: Secrets },
    private readonly stem: string,
  ) {}

  private inputValue({ name, type, value }: NamedValue): unknown {
    const { secrets } = this.session;
    if (holdsCredentials(type) && isRecord(value)) {
      for (const field of SECRET_FIELDS) if (field in value) this.leftOut.add(`${name}.${field}`);
      return Object.fromEntries(Object.entries(value).filter(([field]) => !SECRET_FIELDS.includes(field)));
    }
    const text = asText(value);
    if (secrets.label(text) !== text || SECRET_FIELDS.some((field) => asRecord(text)?.[field])) {
      this.leftOut.add(name);
      return undefined;
    }
    if (typeof value !== 'string') return value;
    if (!text.startsWith('@') && tokensIn(text).length === 0 && text.length <= LONGEST_INLINE) {
      return this.withTokens(text);
    }
    const path = `${this.stem}_input_${this.files.size + 1}.txt`;
    this.files.set(path, text);
    return `@${basename(path)}`;
  }

  /** Text with tokens for what differs in the next session, and for each secret. */
  private withTokens(text: string): string {
    const { id, baseUrl, secrets } = this.session;
    const general = text.replaceAll(`${baseUrl}/`, '{inferno_base_url}').replaceAll(id, '{session_id}');
    const redacted = secrets.label(general);
    return labelsIn(redacted).reduce(
      (done, label) => done.replace(`<SECRET:${label}>`, this.secretToken(label)),
      redacted,
    );
  }

  private secretToken(name: string): string {
    this.leftOut.add(name);
    return `{inputs.${name}}`;
  }

  /** A request that Inferno received, as an entry of `http`. */
  private replay({ verb = 'GET', url = '', status, request_headers: all, request_body: body }: FullRequest): object {
    // Those that have names come first, since a token of the script takes its name.
    const { secrets } = this.session;
    learnCredentials(secrets, url, all ?? []);
    learnCredentials(secrets, `?${body ?? ''}`);
    learnFields(secrets, 'request', body);
    learnFromRequest(secrets, { url, request_headers: all, request_body: body });
    const kept = (all ?? []).filter(({ name }) => /^(authorization|content-type|accept|prefer)$/i.test(name));
    const headers = Object.fromEntries(kept.map(({ name, value }) => [name, this.withTokens(value)]));
    return {
      url: this.withTokens(url.replace(/^.*?\/(?=custom\/)/, '{inferno_base_url}')),
      method: verb.toUpperCase(),
      headers: kept.length > 0 ? headers : undefined,
      body: body ? this.withTokens(body) : undefined,
      ...(status && status >= 300 && { follow_redirects: false, expect_status: status }),
    };
  }

  private addWait(wait: PastWait): void {
    const test = this.session.tree.byId(runnableIdOf(wait.result));
    if (!test || this.waited.has(test.id)) return;
    this.waited.add(test.id);
    const { visits, isPlain, doubt, toDo } = resumeOf(wait, this.session.tree.root.id);
    if (toDo) {
      this.toDo.push(`the wait at ${label(test)}`);
      this.lines.push(comment(`TODO: ${toDo}`, 1));
    }
    const requests = [
      ...visits.map((visit) => (typeof visit === 'string' ? visit : this.replay(visit))),
      ...(toDo ? ['TODO'] : []),
    ];
    const action = { [isPlain ? 'http_get' : 'http']: requests.length === 1 ? requests[0] : requests };
    if (doubt) this.lines.push(comment(doubt, 1));
    this.lines.push(
      ...yamlLines([{ status: 'waiting', last_completed: idOf(test), state_description: test.title, ...action }], 1),
      '',
    );
  }

  write(runs: PastRun[]): void {
    let state: object = { status: 'created' };
    for (const { runnable, entered, waits } of runs) {
      const inputs = entered
        .map((input) => [input.name, this.inputValue(input)])
        .filter(([, value]) => value !== undefined);
      const run = {
        runnable: idOf(runnable),
        inputs: inputs.length > 0 ? (Object.fromEntries(inputs) as object) : undefined,
      };
      this.lines.push(...yamlLines([{ ...state, start_run: run, action_description: `Run ${runnable.title}` }], 1), '');
      for (const wait of waits) this.addWait(wait);
      state = { status: 'done', last_completed: idOf(runnable) };
    }
    this.lines.push(...yamlLines([{ ...state, action: 'END_SCRIPT' }], 1), '');
  }
}
