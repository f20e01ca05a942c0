// A follow-up request is one of the kit's own requests, with at most one thing changed.
import type { RecordedExchange } from '../../inferno/recorded-exchange.js';
import type { Exchange } from '../evidence/exchange.js';
import type { ReplyFacts } from '../evidence/replies.js';

export type Parameter = readonly [name: string, value: string];

export type Change =
  | { readonly method: 'GET' }
  /** Gives the parameter at this place another value, or drops it. */
  | { readonly parameter: number; readonly value?: string }
  /** A read or a search under the same base, with the same headers. */
  | { readonly path: string };

export interface FollowUp {
  readonly like: Exchange;
  readonly change?: Change;
  /** How many `next` links to follow from its reply. */
  readonly page?: number;
  /** Nothing is sent: the reply that the kit got is wanted. */
  readonly isRecorded?: boolean;
}

/** All of it is redacted. */
export interface FollowUpReply {
  readonly status: number;
  /** Those in the query, and then those in the form. */
  readonly parameters: readonly Parameter[];
  readonly facts: ReplyFacts;
  readonly json?: Record<string, unknown>;
  readonly showsBody: boolean;
  readonly exchange: RecordedExchange;
}

/**
 * A pure plan. It yields each request that it wants sent, is given the reply, and returns what it found out. It is given
 * nothing when a limit forbids the request, or no reply came.
 */
export type Inquiry<T> = Generator<FollowUp, T, FollowUpReply | undefined>;

export const gotResource = ({ status, facts }: FollowUpReply): boolean => status < 300 && facts.kind === 'resource';

/** Without one of these, a search with a system token would fetch other people's data. */
export const limitsToPatient = (name: string): boolean => /^(?:patient|subject|beneficiary|_id)(?::|$)/.test(name);
