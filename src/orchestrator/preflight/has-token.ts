import { canRenew } from '../../inferno/token-renewal.js';
import { warning, type Details, type Problem } from '../../support/problem.js';
import { isBlank } from '../../support/values.js';

const setupFor = (
  name: string,
): string => `Inferno cannot use a client secret alone. To fetch a token before the run, write:
setup:
  - url: '{inputs.token_url}'
    method: POST
    headers: { Content-Type: application/x-www-form-urlencoded }
    body: { grant_type: client_credentials, client_id: YOUR_CLIENT, client_secret: '{inputs.client_secret}' }
    save: { token: access_token }
and under inputs:
  ${name}: { access_token: '{saved.token}' }`;

/** For credentials that the user gave, and that tests will send as they are. */
export function checkHasToken(name: string, fields: Record<string, unknown>, at: Details): Problem[] {
  if (!isBlank(fields.access_token) || canRenew(fields)) return [];
  const lacksOnlyUrl = canRenew({ ...fields, token_url: 'any' });
  const message = `${name} has no access_token${lacksOnlyUrl ? ', and no token_url to fetch one from' : ''}, so Inferno will send no token`;
  const hint = lacksOnlyUrl
    ? 'Add its token_url.'
    : `If it comes from a secret, check that this run gets it. ${setupFor(name)}`;
  return [warning(message, { ...at, hint })];
}
