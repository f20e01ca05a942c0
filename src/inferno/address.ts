import { httpUrl } from '../support/http/urls.js';
import { Options } from '../support/options.js';
import { Failure } from '../support/problem.js';
import { HIDDEN } from '../support/secrets/by-place.js';

export const DEFAULT_URL = 'http://localhost:4567';

export const givenUrl = (options: Options): string | undefined =>
  options.word('inferno-base-url') ?? Options.environment.word('INFERNO_BASE_URL');

export function parseBaseUrl(text: string): URL {
  const url = httpUrl(text.trim());
  if (!url) {
    const shown = text.replace(/^(\s*\w+:\/*(?=.*:.*@))?.*@/s, `$1${HIDDEN}@`);
    throw new Failure(`"${shown}" is not a URL for Inferno`, { hint: 'Give one such as http://localhost:4567.' });
  }
  url.pathname = url.pathname.replace(/\/*$/, '/');
  return url;
}
