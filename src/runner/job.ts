import type { Context } from '../orchestrator/context.js';
import type { BaselineWriter } from './baselines.js';
import type { Server } from './server.js';
import type { Settings } from './settings.js';

/** What running a script takes, besides what the orchestrator needs. */
export interface Job {
  readonly settings: Settings;
  readonly context: Context;
  readonly server: Server;
  readonly baselines: BaselineWriter;
}
