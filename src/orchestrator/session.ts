import { findOption, findPreset, findSuite } from '../inferno/catalog.js';
import type { Inferno } from '../inferno/client.js';
import { presetValues } from '../inferno/preset-file.js';
import { SessionData } from '../inferno/run-inputs.js';
import { label, SuiteTree } from '../inferno/tree.js';
import type { NamedValue, OptionValue, SessionJson } from '../inferno/types.js';
import { Watcher, type State } from '../inferno/watcher.js';
import { appliesTo, isPresetFile, type Script, type SessionSpec, type Step } from '../script/script.js';
import { suggest } from '../support/nearest.js';
import { collecting, error, isError, warning, type Problem } from '../support/problem.js';
import { holdsCredentials, type Secrets } from '../support/secrets.js';
import type { Context } from './context.js';
import { readPresetFile } from './files.js';

export class Session {
  readonly name: string;
  readonly id: string;
  readonly url: string;
  readonly tree: SuiteTree;
  readonly watcher: Watcher;
  readonly configurationMessages: string[];
  /** In lower case, the inputs and outputs that hold credentials. */
  readonly credentialNames = new Set<string>();

  constructor(
    readonly spec: SessionSpec,
    json: SessionJson,
    /** From a preset file. The API cannot store them, so they stand in until the session has its own. */
    private readonly preset: NamedValue[],
    private readonly secrets: Secrets,
    { inferno, graceMs }: Context,
  ) {
    this.name = spec.name;
    this.id = json.id;
    this.url = `${inferno.url}/${json.test_suite_id}/${json.id}`;
    this.tree = new SuiteTree(json.test_suite);
    this.watcher = new Watcher(json.id, this.tree, graceMs);
    this.configurationMessages = (json.test_suite.configuration_messages ?? []).map(({ message }) => message);
    for (const { name, type } of this.tree.all.flatMap(({ inputs, outputs }) => [...inputs, ...outputs])) {
      if (holdsCredentials(type)) this.credentialNames.add(name.toLowerCase());
    }
  }

  /** Also learns the secrets in it. */
  async data(inferno: Inferno): Promise<SessionData> {
    const entries = [...this.preset, ...(await inferno.sessionData(this.id))];
    for (const { name, value } of entries)
      if (this.credentialNames.has(name.toLowerCase())) this.secrets.addCredentials(value);
    return new SessionData(entries);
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

type Request = Parameters<Inferno['createSession']>[0];

async function plan(script: Script, spec: SessionSpec, context: Context, problems: Problem[]) {
  const suites = await context.inferno.suites();
  const suite = collecting(problems, () => findSuite(suites, spec.suite));
  if (!suite) return undefined;
  const options = spec.options.flatMap(
    ({ name, value }): OptionValue | [] => collecting(problems, () => findOption(suite, name, value)) ?? [],
  );
  const request: Request = { test_suite_id: suite.id, suite_options: options.length > 0 ? options : undefined };
  const { preset } = spec;
  if (!preset || !isPresetFile(preset.text)) {
    return {
      spec,
      values: [],
      request: { ...request, preset_id: preset && collecting(problems, () => findPreset(suite, preset)) },
    };
  }
  const file = collecting(problems, () => readPresetFile(script, preset.text, context), preset.at);
  if (file?.test_suite_id && file.test_suite_id !== suite.id) {
    problems.push(error(`this preset is for suite ${file.test_suite_id}, not ${suite.id}`, preset.at));
  }
  return { spec, request, values: file ? presetValues(file, options) : [] };
}

/** Creates a script's sessions into `sessions`; none when a suite, preset or option is wrong. */
export async function createSessions(
  script: Script,
  context: Context,
  secrets: Secrets,
  sessions: Session[],
): Promise<Problem[]> {
  const problems: Problem[] = [];
  const plans = [];
  for (const spec of script.sessions) plans.push(await plan(script, spec, context, problems));
  if (problems.some(isError)) return problems;

  for (const { spec, request, values } of plans.filter((planned) => planned !== undefined)) {
    const json = await context.inferno.createSession(request);
    // Like Inferno, keep only the preset's values for inputs that the whole suite asks for.
    const whole =
      values.length > 0 && request.suite_options ? await context.inferno.suite(json.test_suite_id) : json.test_suite;
    const known = (whole.inputs ?? []).map(({ name }) => name);
    for (const { name } of values.filter((value) => !known.includes(value.name))) {
      problems.push(
        warning(`the preset's "${name}" is not an input of the suite`, {
          ...spec.preset?.at,
          hint: suggest(name, known),
        }),
      );
    }
    const kept = values.filter(({ name }) => known.includes(name));
    sessions.push(new Session(spec, json, kept, secrets, context));
  }
  return problems;
}
