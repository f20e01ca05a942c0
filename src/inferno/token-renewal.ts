// Whether Inferno can send a token from some credentials, and what it needs to fetch one.
import type { WorkflowInput } from '../script/workflow-inputs.js';
import { rubyJson } from '../support/encodings.js';
import { asRecord, isBlank } from '../support/values.js';
import { family, type Runnable } from './tree.js';
import { holdsCredentials, type InputDefinition } from './types.js';

type Fields = Record<string, unknown>;

/** Inferno renews a token but never fetches a first one. So it gets this, with no expiry, which it renews at once. */
const STAND_IN_TOKEN = 'no-token-was-fetched-yet';

/** Credentials that the run's tests send as they are. Others are for a launch, or get their token from one of its tests. */
export const isSentAsGiven = ({ name, type, options }: InputDefinition, runnable: Runnable): boolean =>
  holdsCredentials(type) &&
  options?.mode !== 'auth' &&
  !family(runnable).some(({ outputs }) => outputs.some((output) => output.name === name));

export const canRenew = ({ auth_type: type, token_url: url, refresh_token: refresh }: Fields): boolean =>
  !isBlank(url) && (type === 'backend_services' || !isBlank(refresh));

/** Inferno dates a token from when it receives it, though an earlier step of the workflow fetched it minutes before. */
function hasUnknownAge(overrides: readonly WorkflowInput[]): boolean {
  const gives = (field: string): boolean => overrides.some(({ value }) => !isBlank(asRecord(value)?.[field]));
  return gives('access_token') && !gives('issue_time') && !gives('token_retrieval_time');
}

/** The credentials, such that Inferno starts by fetching a token if it has none that is known to be fresh. */
export function withFreshToken(value: unknown, overrides: readonly WorkflowInput[]): unknown {
  const fields = asRecord(value);
  if (!fields || !canRenew(fields)) return value;
  const { expires_in, ...timeless } = fields;
  if (isBlank(fields.access_token)) return rubyJson({ ...timeless, access_token: STAND_IN_TOKEN });
  return hasUnknownAge(overrides) ? rubyJson(timeless) : value;
}
