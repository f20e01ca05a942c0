// The fragments that name the page's tests, groups and causes.
import { uriEscape } from '../../support/encodings.js';
import type { Report, SessionReport } from '../../verdict/report.js';
import { attemptsOf, byUrgency } from '../shown.js';

export type AddressOf = (test: { id: string; shortId: string }, session: SessionReport) => string;

/** A test goes by its number. Where the page has several sessions, the session's place on the page comes before it. */
export function addressesIn(report: Report): AddressOf {
  const sessions = byUrgency(report).flatMap((script) => attemptsOf(script).flatMap(({ attempt }) => attempt.sessions));
  return ({ id, shortId }, session) =>
    `${sessions.length > 1 ? `${sessions.indexOf(session) + 1}/` : ''}${shortId || id}`;
}

export const causeAddress = (index: number): string => `cause-${index + 1}`;

export const linkTo = (address: string): string => `#${address.split('/').map(uriEscape).join('/')}`;
