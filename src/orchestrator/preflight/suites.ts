import { readData } from '../../inferno/learn-secrets.js';
import { applyOverrides, overridesFor } from '../../inferno/overrides.js';
import { chooseValue, credentialsIn, SessionData } from '../../inferno/run-inputs.js';
import { readInputFile } from '../../inferno/script-files.js';
import type { Session } from '../../inferno/session.js';
import { ancestors, family, label, SuiteTree, type Runnable } from '../../inferno/tree.js';
import { shadowedSteps } from '../../script/checks/steps.js';
import { inputText, type Node, type Text } from '../../script/node.js';
import {
  appliesTo,
  fileOf,
  isKnownErrorName,
  isShortId,
  type Script,
  type StartRun,
  type Step,
} from '../../script/script.js';
import { tokensIn } from '../../script/template.js';
import { collecting, error, toProblem, warning, type Problem } from '../../support/problem.js';
import type { Secrets } from '../../support/secrets/secrets.js';
import { isBlank } from '../../support/values.js';
import { adviceOnShift, shiftedIds } from '../shifted-ids.js';
import type { CheckContext } from './context.js';
import { checkInputs, type KnownInputs } from './inputs.js';

interface PlannedRun {
  action: StartRun;
  runnable: Runnable;
}

/** Checks one session's part of a script against its suite. */
class SuiteCheck {
  readonly problems: Problem[] = [];
  private whole: SuiteTree | undefined;

  constructor(
    private readonly script: Script,
    private readonly session: Session,
    private readonly context: CheckContext,
  ) {}

  /** The suite with no options is fetched only to explain a miss. */
  private async hiddenBy(name: Text): Promise<Problem | undefined> {
    const { spec, tree } = this.session;
    if (spec.options.length === 0) return undefined;
    this.whole ??= new SuiteTree(await this.context.inferno.suite(tree.root.id));
    const [hidden] = this.whole.matching(name.text).filter(({ id }) => !tree.byId(id));
    const options = spec.options.map((option) => `${option.name.text}: ${option.value.text}`).join(', ');
    return (
      hidden &&
      error(`${label(hidden)} is hidden by the suite options`, { ...name.at, hint: `This session has ${options}.` })
    );
  }

  private withShift(problem: Problem, { text }: Text): Problem {
    const shifted = shiftedIds(this.session).get(text);
    return shifted ? { ...problem, hint: adviceOnShift(text, shifted) } : problem;
  }

  async planRun(action: StartRun): Promise<PlannedRun | undefined> {
    const { text, at } = action.runnable;
    try {
      const runnable = this.session.tree.toRun(text, at);
      const group = ancestors(runnable).find(({ userRunnable }) => userRunnable);
      if (!runnable.userRunnable && group) {
        this.problems.push(
          error(`${label(runnable)} only runs with its group`, { ...at, hint: `Run ${label(group)}.` }),
        );
      }
      return { action, runnable };
    } catch (thrown) {
      this.problems.push((await this.hiddenBy(action.runnable)) ?? this.withShift(toProblem(thrown), action.runnable));
      return undefined;
    }
  }

  async checkState(step: Step, runs: PlannedRun[], steps: readonly Step[]): Promise<void> {
    const { lastCompleted: name, status } = step;
    if (!name || status === 'created') return;
    const runnable = this.session.tree.named(name.text);
    if (!runnable) {
      const hidden = await this.hiddenBy(name);
      const problem = hidden ?? this.withShift(toProblem(this.session.tree.notFound(name.text, name.at)), name);
      // The Ruby CLI lets a step with an unknown full id lie unused. It is a slip when some run has no step for its end.
      const unended = runs.some(
        (run) => !steps.some((other) => other.status === 'done' && this.session.idIn(other) === run.runnable.id),
      );
      const isSlip = status === 'done' && unended && !isKnownErrorName(this.script.path);
      this.problems.push(isShortId(name.text) || isSlip ? problem : { ...problem, severity: 'warning' });
    } else if (status === 'waiting' && runnable.kind !== 'test') {
      this.problems.push(warning(`this step never matches: only a test can wait, not ${label(runnable)}`, name.at));
    } else if (
      !runs.some((run) =>
        (status === 'done' && !step.byLastTest ? [run.runnable] : family(run.runnable)).includes(runnable),
      )
    ) {
      const hint = status === 'done' ? 'In a done step, last_completed is what start_run named.' : undefined;
      this.problems.push(warning(`no step runs ${label(runnable)}`, { ...name.at, hint }));
    }
  }

  checkInputs(runs: PlannedRun[], data: SessionData): void {
    const { session, context } = this;
    const override = (name: string): string | undefined => {
      const overrides = overridesFor(context.inputs, session.name, name);
      for (const { key } of overrides) context.usedInputs.add(key);
      return overrides.findLast(({ value }) => !isBlank(value))?.value;
    };
    const textOf = (node: Node): string | undefined => {
      const file = fileOf(node);
      if (node.kind === 'scalar' && tokensIn(node.text).length > 0) return undefined;
      // A file that cannot be read is the check of files' to report.
      return file === undefined ? inputText(node) : collecting([], () => readInputFile(this.script, file, context));
    };
    const credentials: KnownInputs['credentials'] = (input, written) => {
      const overrides = overridesFor(context.inputs, session.name, input.name);
      if (written === undefined && overrides.length === 0) return undefined;
      return collecting([], () =>
        credentialsIn(input, chooseValue(input, applyOverrides(input, written, overrides, data), data)),
      );
    };
    const supplied = runs.map(({ action, runnable }) => [
      ...action.inputs.filter(({ node }) => !isBlank(inputText(node))).map(({ name }) => name.text),
      ...runnable.inputs.filter((input) => !isBlank(input.default)).map(({ name }) => name),
      ...family(runnable).flatMap(({ outputs }) => outputs.map(({ name }) => name)),
    ]);
    runs.forEach(({ action, runnable }, index) => {
      const byOtherRuns = supplied.toSpliced(index, 1).flat();
      const elsewhere = new Set(byOtherRuns.map((name) => name.toLowerCase()));
      this.problems.push(...checkInputs(action, runnable, { data, override, credentials, textOf, elsewhere }));
    });
  }
}

export async function checkSuites(
  script: Script,
  sessions: Session[],
  context: CheckContext,
  secrets: Secrets,
): Promise<Problem[]> {
  const sessionOf = (step: Step): Session | undefined => sessions.find(({ name }) => appliesTo(step, name));
  const asWritten = shadowedSteps(script.steps, (step) => step.lastCompleted?.text);
  const shadowed = shadowedSteps(script.steps, (step) => sessionOf(step)?.idIn(step));
  const problems = [...shadowed].filter(([step]) => !asWritten.has(step)).map(([, problem]) => problem);
  const live = script.steps.filter((step) => !shadowed.has(step));

  for (const session of sessions) {
    const check = new SuiteCheck(script, session, context);
    const runs: PlannedRun[] = [];
    for (const step of live) {
      const { action } = step;
      if (action.kind !== 'start_run' || (action.session?.text ?? sessionOf(step)?.name) !== session.name) continue;
      const run = await check.planRun(action);
      if (run) runs.push(run);
    }
    const steps = live.filter((step) => appliesTo(step, session.name));
    for (const step of steps) {
      // A step with no session belongs to whichever has its runnable.
      const home = sessions.find(
        ({ name, tree }) => appliesTo(step, name) && tree.named(step.lastCompleted?.text ?? ''),
      );
      if ((home ?? sessionOf(step)) === session) await check.checkState(step, runs, steps);
    }
    check.checkInputs(
      runs,
      session.spec.preset ? await readData(secrets, session, context.inferno) : new SessionData([]),
    );
    problems.push(...check.problems);
  }
  return problems;
}
