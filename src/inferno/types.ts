import type { Header } from '../support/http/messages.js';

export type RunStatus = 'queued' | 'running' | 'waiting' | 'cancelling' | 'done';

/** From best to worst. */
export const STATUS_ORDER = ['pass', 'omit', 'skip', 'fail', 'cancel', 'wait', 'running', 'error'];

export const isFine = (status: string | undefined): boolean => status === 'pass' || status === 'omit';

/** Exactly one is set. */
export interface RunnableRef {
  test_id?: string;
  test_group_id?: string;
  test_suite_id?: string;
}

export const runnableIdOf = (ref: RunnableRef): string => ref.test_id ?? ref.test_group_id ?? ref.test_suite_id ?? '';

export interface Message {
  type: string;
  message: string;
}

export interface RequestSummary {
  id?: string;
  direction?: string;
  verb?: string;
  url?: string;
  status?: number | null;
  /** The result that made or received it, which may be another than the one that lists it. */
  result_id?: string;
}

export interface FullRequest extends RequestSummary {
  request_headers?: Header[] | null;
  response_headers?: Header[] | null;
  request_body?: string | null;
  response_body?: string | null;
}

export interface NamedValue {
  name: string;
  value?: unknown;
  type?: string;
  is_large?: boolean;
}

/** What an expected file must have, and may have. */
export interface StoredResult extends RunnableRef {
  result: string;
  test_session_id?: string;
  optional?: boolean;
  result_message?: string | null;
  messages?: Message[] | null;
  requests?: RequestSummary[] | null;
  inputs?: NamedValue[] | null;
  outputs?: NamedValue[] | null;
  /** Ours: the faults that Inferno's own result does not show. */
  findings?: readonly string[];
  /** Ours, and never stored: the id that it has in the expected file, when it now has another. */
  renamedFrom?: string;
}

export const hasFindings = ({ findings = [] }: StoredResult): boolean => findings.length > 0;

/** An expected file that does has the key on its first result, even when the list is empty. */
export const recordsFindings = (results: readonly StoredResult[]): boolean => results.some(({ findings }) => findings);

export interface Result extends StoredResult {
  id: string;
  test_run_id: string;
  created_at: string;
  updated_at: string;
}

export const byRunnable = <T extends StoredResult>(results: readonly T[]): Map<string, T> =>
  new Map(results.map((result) => [runnableIdOf(result), result]));

export const byCreation = (a: Result, b: Result): number => Date.parse(a.created_at) - Date.parse(b.created_at);
export const byUpdate = (a: Result, b: Result): number => Date.parse(a.updated_at) - Date.parse(b.updated_at);

export interface Run extends RunnableRef {
  id: string;
  status: RunStatus;
  test_count?: number;
  results?: Result[] | null;
}

export interface ListOption {
  label: string;
  value: string;
  locked?: boolean;
}

export interface InputDefinition {
  name: string;
  title?: string;
  description?: string | null;
  type?: string;
  default?: unknown;
  optional?: boolean;
  locked?: boolean;
  enable_when?: { input_name: string; value: string };
  options?: { mode?: string; list_options?: ListOption[]; components?: { name: string; default?: unknown }[] };
}

export interface RunnableJson {
  id: string;
  short_id?: string;
  title?: string | null;
  short_title?: string | null;
  optional?: boolean;
  user_runnable?: boolean;
  description?: string | null;
  verifies_requirements?: string[] | null;
  inputs?: InputDefinition[];
  outputs?: NamedValue[];
  test_groups?: RunnableJson[];
  tests?: RunnableJson[];
}

export interface Requirement {
  id: string;
  requirement?: string | null;
}

export interface Suite extends RunnableJson {
  version?: string | null;
  presets?: { id: string; title: string }[] | null;
  suite_options?: { id: string; title?: string; list_options?: ListOption[] }[] | null;
  configuration_messages?: Message[] | null;
}

export interface OptionValue {
  id: string;
  value: string;
}

export interface SessionJson {
  id: string;
  test_suite_id: string;
  suite_options?: OptionValue[] | null;
  test_suite: Suite;
}

const TOKEN_FIELDS = ['access_token', 'refresh_token', 'token_url', 'client_id', 'client_secret', 'expires_in', 'name'];

/** By the type of input. Inferno refuses any other field. */
export const CREDENTIAL_FIELDS: Partial<Record<string, string[]>> = {
  oauth_credentials: [...TOKEN_FIELDS, 'token_retrieval_time'],
  auth_info: [
    ...TOKEN_FIELDS,
    ...['auth_type', 'use_discovery', 'auth_url', 'requested_scopes', 'redirect_url', 'auth_request_method'],
    ...['pkce_support', 'pkce_code_challenge_method', 'encryption_algorithm', 'kid', 'jwks', 'issue_time'],
  ],
};

export const holdsCredentials = (type: unknown): boolean => type === 'auth_info' || type === 'oauth_credentials';

export const ioOf = ({ inputs, outputs }: StoredResult): NamedValue[] => [...(inputs ?? []), ...(outputs ?? [])];
