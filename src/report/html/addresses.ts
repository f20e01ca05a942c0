// The fragments that name the page's tests, groups and causes.
import { uriEscape } from '../../support/encodings.js';
import type { Report, SessionReport } from '../../verdict/report.js';
import { attemptsOf, byUrgency } from '../shown.js';
import type { Fix } from '../summary/to-fix.js';

export type AddressOf = (test: { id: string; shortId: string }, session: SessionReport) => string;

/** A test goes by its number. Where the page has several sessions, the session's place on the page comes before it. */
export function addressesIn(report: Report): AddressOf {
  const sessions = byUrgency(report).flatMap((script) => attemptsOf(script).flatMap(({ attempt }) => attempt.sessions));
  return ({ id, shortId }, session) =>
    `${sessions.length > 1 ? `${sessions.indexOf(session) + 1}/` : ''}${shortId || id}`;
}

export const causeAddress = ({ id }: Fix): string => `fix-${id}`;

export const linkTo = (address: string): string => `#${address.split('/').map(uriEscape).join('/')}`;
