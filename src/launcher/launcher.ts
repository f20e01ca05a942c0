import type { Inferno } from '../inferno/client.js';
import type { Crash } from '../inferno/crash.js';
import type { Versions } from '../inferno/versions.js';
import type { Problem } from '../support/problem.js';
import type { Tail } from '../support/tail.js';
import type { KitOutline } from './kit/application.js';
import type { KitSettings } from './kit/settings.js';

export interface LaunchSettings {
  readonly baseUrl: URL;
  readonly urlGiven: boolean;
  readonly kit?: KitSettings;
  readonly startCommand?: string;
  readonly workingDirectory: string;
  readonly readyTimeoutMs: number;
}

/** A way to have an Inferno. */
export interface Launcher {
  /** Aborts, with the reason, when it dies. */
  readonly failed: AbortSignal;
  readonly logs: ReadonlyMap<string, Tail>;
  /** For a script's commands. */
  readonly env: Record<string, string>;
  /** Says where in a folder's code its tests raised. */
  readonly raisedErrorsFile?: string;
  readonly outline?: KitOutline;
  start(inferno: Inferno): Promise<Versions>;
  crashOf?(run: string): Crash | undefined;
  /** Replaces a validator that it started. */
  renewValidator?(): Promise<void>;
  /** Gives warnings. */
  stop(isHurried: boolean): Promise<Problem[]>;
}
