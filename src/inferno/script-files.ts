import { existsSync } from 'node:fs';
import { dirname, resolve } from 'node:path';
import type { Script } from '../script/script.js';
import type { Failure } from '../support/problem.js';
import { readText } from '../support/text-file.js';
import type { Workspace } from '../support/workspace.js';
import { readPreset, type Preset } from './preset-file.js';

export interface ScriptFolders {
  workspace: Workspace;
  /** Where commands run, and where a preset file may lie. */
  workingDirectory: string;
}

export function readInputFile(script: Script, written: string, { workspace }: ScriptFolders): string {
  const path = workspace.confine(resolve(dirname(script.path), written));
  return readText(path, workspace.name(path));
}

/** Looks beside the script first, then in the working directory. */
export function readPresetFile(
  script: Script,
  written: string,
  folders: ScriptFolders,
  onUnset?: (failure: Failure) => void,
): Preset {
  const [beside, atRoot] = [resolve(dirname(script.path), written), resolve(folders.workingDirectory, written)];
  const path = folders.workspace.confine(!existsSync(beside) && existsSync(atRoot) ? atRoot : beside);
  return readPreset(path, folders.workspace.name(path), onUnset);
}
