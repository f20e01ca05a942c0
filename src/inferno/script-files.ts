import { existsSync } from 'node:fs';
import { dirname, resolve } from 'node:path';
import type { Script } from '../script/script.js';
import type { Failure } from '../support/problem.js';
import { readText } from '../support/text-file.js';
import type { Workspace } from '../support/workspace.js';
import { readPreset, type Preset } from './preset-file.js';

export interface FileContext {
  workspace: Workspace;
  /** Where commands run, and where a preset file may lie. */
  workingDirectory: string;
  /** A preset file may use its URL. */
  inferno: { url: string };
}

export function readInputFile(script: Script, written: string, { workspace }: FileContext): string {
  const path = workspace.confine(resolve(dirname(script.path), written));
  return readText(path, workspace.name(path));
}

/** Looks beside the script first, then in the working directory. */
export function readPresetFile(
  script: Script,
  written: string,
  context: FileContext,
  onUnset?: (failure: Failure) => void,
): Preset {
  const [beside, atRoot] = [resolve(dirname(script.path), written), resolve(context.workingDirectory, written)];
  const path = context.workspace.confine(!existsSync(beside) && existsSync(atRoot) ? atRoot : beside);
  return readPreset(path, context.workspace.name(path), context.inferno.url, onUnset);
}
