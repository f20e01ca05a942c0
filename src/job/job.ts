import { setMaxListeners } from 'node:events';
import { Inferno } from '../inferno/client.js';
import { isKitRepository } from '../launcher/kit/own-code.js';
import type { InfernoProvider } from '../launcher/provider.js';
import type { Context, Selection } from '../orchestrator/context.js';
import { delayed } from '../support/cancellation.js';
import { Disposables } from '../support/disposables.js';
import { trustAlso } from '../support/http/trust.js';
import type { Workspace } from '../support/workspace.js';
import type { BaseReview } from './base-branch/base-review.js';
import { BaselineWriter } from './baselines/expected-files.js';
import type { Settings } from './settings.js';

/** What the scripts of one job share. */
export interface Job {
  readonly settings: Settings;
  readonly context: Context;
  readonly provider: InfernoProvider;
  readonly baselines: BaselineWriter;
  readonly review?: BaseReview;
  /** How many scripts may run at once. */
  readonly concurrency: number;
}

interface JobSurroundings {
  readonly workspace: Workspace;
  readonly signal: AbortSignal;
  readonly selection?: Selection;
  readonly isTemporary?: boolean;
}

export function openJob(
  settings: Settings,
  provider: InfernoProvider,
  { workspace, signal: cancel, selection, isTemporary }: JobSurroundings,
): Omit<Job, 'concurrency'> {
  trustAlso(settings.authorities);
  const signal = AbortSignal.any([cancel, provider.died.signal]);
  const lateSignal = delayed(signal, 1000);
  setMaxListeners(0, signal, lateSignal);
  const context: Context = {
    inferno: new Inferno(settings.baseUrl, {
      budgetMs: Math.max(1000, settings.timing.pollTimeoutMs),
      signal,
      crashOf: (run) => provider.launcher?.crashOf?.(run),
    }),
    workspace,
    workingDirectory: settings.workingDirectory,
    inputs: settings.inputs,
    usedInputs: new Set(),
    selection,
    showsBodies: settings.showsBodies,
    isKitRepository: isKitRepository(settings.kit, settings.workingDirectory),
    ...settings.timing,
    signal,
    lateSignal,
    perRun: new Disposables(),
    commandEnv: () => provider.launcher?.env,
  };
  return {
    settings,
    context,
    provider,
    baselines: new BaselineWriter(workspace, settings.updateExpected, isTemporary),
  };
}
