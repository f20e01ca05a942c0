// A request and its reply, as a report keeps them.
import type { Header } from '../support/http/messages.js';
import { layOutJson } from '../support/json.js';
import { hideHeader } from '../support/secrets/by-place.js';
import type { Secrets } from '../support/secrets/secrets.js';
import type { FullRequest } from './types.js';

/** One half of an exchange, redacted. */
export interface HttpMessage {
  readonly headers: readonly Header[];
  readonly body?: string;
  /** Of the whole body, when not all of it is here. */
  readonly length?: number;
}

export interface RecordedExchange {
  readonly id?: string;
  readonly verb: string;
  readonly url: string;
  readonly status?: number;
  readonly request: HttpMessage;
  readonly reply: HttpMessage;
}

/** Laying JSON out makes it longer, by at most this factor. */
const GROWTH = 4;

function recordMessage(headers: readonly Header[], whole: string, secrets: Secrets, room: number): HttpMessage {
  // It is redacted before it is cut, since a part of a secret could not be found.
  const redacted = room > 0 ? secrets.redact(whole) : '';
  const body = layOutJson(redacted.slice(0, room)).slice(0, GROWTH * room);
  const isWhole = whole === '' || (room > 0 && redacted.length <= room && body.length < GROWTH * room);
  return {
    headers: headers.map(hideHeader).map(({ name, value }) => ({ name, value: secrets.redact(value) })),
    body: body || undefined,
    length: isWhole ? undefined : whole.length,
  };
}

/** `room` is how many characters of each body are kept. */
export const recordExchange = (full: FullRequest, secrets: Secrets, room: number): RecordedExchange => ({
  id: full.id,
  verb: full.verb?.toUpperCase() ?? '',
  url: secrets.redact(full.url ?? ''),
  status: full.status ?? undefined,
  request: recordMessage(full.request_headers ?? [], full.request_body ?? '', secrets, room),
  reply: recordMessage(full.response_headers ?? [], full.response_body ?? '', secrets, room),
});
