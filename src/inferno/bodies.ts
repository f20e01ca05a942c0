// Whether a report may show the bodies of a request and its reply, which may hold patient data.
import { existsSync, readFileSync } from 'node:fs';
import type { Header } from '../support/http/messages.js';
import { httpUrl, isLoopback } from '../support/http/urls.js';
import type { Options } from '../support/options.js';
import { asRecord } from '../support/values.js';
import { carriesCredentials } from './request-secrets.js';
import type { FullRequest } from './types.js';

export type ShowsBodies = (url: string, headers: readonly Header[]) => boolean;

export const BODY_LEFT_OUT =
  'The reply is left out, since it may hold patient data. To show it, set report-bodies to true.';

/** On GitHub, a repository counts as public unless the event says that it is private. */
function isInPublicRepository(): boolean {
  const { GITHUB_ACTIONS: isOnGitHub, GITHUB_EVENT_PATH: path } = process.env;
  const event = path && existsSync(path) ? asRecord(readFileSync(path, 'utf8')) : undefined;
  return Boolean(isOnGitHub ?? path) && asRecord(event?.repository)?.private !== true;
}

export function readBodyPolicy(options: Options): ShowsBodies {
  const choice = options.choice('report-bodies');
  if (choice !== 'auto') return () => choice === 'true';
  if (!isInPublicRepository()) return () => true;
  return (url, headers) => {
    const target = httpUrl(url);
    return (target !== undefined && isLoopback(target)) || !carriesCredentials(url, headers);
  };
}

export const showsBodiesOf = ({ url = '', request_headers: headers }: FullRequest, showsBodies: ShowsBodies): boolean =>
  showsBodies(url, headers ?? []);
