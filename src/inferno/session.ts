import { appliesTo, type SessionSpec, type Step } from '../script/script.js';
import type { Inferno } from './client.js';
import { label, SuiteTree } from './tree.js';
import { holdsCredentials, type Message, type NamedValue, type SessionJson } from './types.js';
import { Watcher, type State } from './watcher.js';

export class Session {
  readonly name: string;
  readonly id: string;
  readonly url: string;
  readonly tree: SuiteTree;
  /** Most kits give their suites their own version. */
  readonly suiteVersion?: string;
  readonly watcher: Watcher;
  readonly configurationMessages: readonly Message[];
  /** The suite's inputs and outputs, by their names in lower case. */
  readonly declared = new Map<string, Pick<NamedValue, 'name' | 'type'>>();

  constructor(
    readonly spec: SessionSpec,
    json: SessionJson,
    /** From a preset file. The API cannot store them, so they stand in until the session has its own. */
    private readonly preset: NamedValue[],
    inferno: Inferno,
    graceMs: number,
  ) {
    this.name = spec.name;
    this.id = json.id;
    this.url = `${inferno.url}/${json.test_suite_id}/${json.id}`;
    this.tree = new SuiteTree(json.test_suite);
    this.suiteVersion = json.test_suite.version ?? undefined;
    this.watcher = new Watcher(json.id, this.tree, graceMs);
    this.configurationMessages = json.test_suite.configuration_messages ?? [];
    for (const { name, type } of this.tree.all.flatMap(({ inputs, outputs }) => [...inputs, ...outputs])) {
      const key = name.toLowerCase();
      if (!holdsCredentials(this.declared.get(key)?.type)) this.declared.set(key, { name, type });
    }
  }

  /** A later value replaces an earlier one. */
  async values(inferno: Inferno): Promise<NamedValue[]> {
    return [...this.preset, ...(await inferno.sessionData(this.id))];
  }

  /** The full id of what a step's `last_completed` names. */
  idIn({ lastCompleted }: Step): string {
    return lastCompleted ? (this.tree.named(lastCompleted.text)?.id ?? lastCompleted.text) : '';
  }

  matches(step: Step, { status, lastCompleted }: State): boolean {
    if (step.status !== status || !appliesTo(step, this.name)) return false;
    let last = this.tree.byId(lastCompleted);
    while (step.byLastTest && last?.children.length) last = last.children.at(-1);
    return this.idIn(step) === (last?.id ?? lastCompleted);
  }

  label(id: string): string {
    const runnable = this.tree.byId(id);
    return runnable ? label(runnable) : id;
  }

  describe({ status, lastCompleted }: State): string {
    return status === 'created'
      ? status
      : `${status} ${status === 'done' ? 'with' : 'at'} ${this.label(lastCompleted)}`;
  }
}
