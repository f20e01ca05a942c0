import { homedir } from 'node:os';
import { join } from 'node:path';

/** Our folder in the user's cache. Anything in it may be deleted at any time. */
export const userCache = (...names: string[]): string =>
  join(process.env.XDG_CACHE_HOME?.trim() || join(homedir(), '.cache'), 'inferno-regression', ...names);
