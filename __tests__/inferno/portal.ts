import { createSign, generateKeyPairSync, randomUUID } from 'node:crypto';
import { escapeHtml } from '../../src/support/encodings.js';
import { readBody, sendJson, serve } from '../support/http.js';

export const PASSWORD = 'correct horse & battery';

/** Each form is drawn by JavaScript, a moment after the page has loaded. */
const page = (form) =>
  `<!doctype html><title>Portal</title><body><script>setTimeout(() => (document.body.innerHTML = ${JSON.stringify(form)}), 150)</script>`;

const loginForm = (query, notice = '') => `<h1>Sign in</h1><p>${escapeHtml(notice)}</p>
  <form method="post" action="/login${escapeHtml(query)}">
    <label for="user">Username</label> <input id="user" name="user">
    <label>Password <input name="password" type="password"></label>
    <button>Sign in</button>
  </form>`;

const consentForm = (query, scopes) => `<h1>Share your record</h1>
  <form method="post" action="/consent${escapeHtml(query)}">
    <label>Patient <select name="patient"><option value="other">Someone Else<option value="example">Sample Patient</select></label>
    ${scopes.map((scope) => `<input type="checkbox" name="scope" value="${escapeHtml(scope)}" checked>`).join('')}
    <label><input type="checkbox" name="terms" required> I agree to the terms</label>
    <button type="button">Disapprove</button> <input type="submit" value="Approve">
  </form>`;

/** The sample server's SMART side: discovery, a login page, a consent page and tokens. */
export async function startPortal(tls) {
  const { publicKey, privateKey } = generateKeyPairSync('rsa', { modulusLength: 2048 });
  const [grants, logins] = [[], []];

  const idToken = ({ client_id: aud }) => {
    const part = (value) => Buffer.from(JSON.stringify(value)).toString('base64url');
    const iat = Math.floor(Date.now() / 1000);
    const claims = { iss: url, sub: 'alice', aud, iat, exp: iat + 600, fhirUser: `${url}/fhir/Patient/example` };
    const signed = `${part({ alg: 'RS256', kid: 'one' })}.${part(claims)}`;
    return `${signed}.${createSign('RSA-SHA256').update(signed).sign(privateKey, 'base64url')}`;
  };
  const discovery = () => ({
    issuer: url,
    jwks_uri: `${url}/keys`,
    authorization_endpoint: `${url}/authorize`,
    token_endpoint: `${url}/token`,
    grant_types_supported: ['authorization_code'],
    code_challenge_methods_supported: ['S256'],
    capabilities: ['launch-standalone', 'client-public', 'sso-openid-connect'],
    response_types_supported: ['code', 'id_token', 'token id_token'],
    subject_types_supported: ['public'],
    id_token_signing_alg_values_supported: ['RS256'],
  });

  const { url, close } = await serve(
    async (request, response) => {
      const { pathname, search, searchParams: query } = new URL(request.url, url);
      const form = new URLSearchParams(`${await readBody(request)}`);
      const show = (html) => response.writeHead(200, { 'content-type': 'text/html' }).end(page(html));
      const redirect = (location, headers) => response.writeHead(303, { location, ...headers }).end();
      const isKnown = request.headers.cookie === 'user=alice';

      response.setHeader('access-control-allow-origin', '*');
      if (pathname === '/fhir/metadata')
        return sendJson(response, 200, { resourceType: 'CapabilityStatement', fhirVersion: '4.0.1' });
      if (pathname.includes('/.well-known/')) return sendJson(response, 200, discovery());
      if (pathname === '/keys')
        return sendJson(response, 200, { keys: [{ ...publicKey.export({ format: 'jwk' }), kid: 'one' }] });
      if (pathname === '/fhir/Patient/example')
        return sendJson(response, 200, { resourceType: 'Patient', id: 'example' });
      if (pathname === '/authorize')
        return show(isKnown ? consentForm(search, query.get('scope').split(' ')) : loginForm(search));
      if (pathname === '/login') {
        logins.push(form.get('user'));
        if (form.get('password') === PASSWORD) return redirect(`/authorize${search}`, { 'set-cookie': 'user=alice' });
        // A careless page, which a screenshot must not pass on.
        return show(loginForm(search, `${form.get('password')} is not the password.`));
      }
      if (pathname === '/consent' && isKnown) {
        grants.push({
          code: randomUUID(),
          client_id: query.get('client_id'),
          patient: form.get('patient'),
          scope: form.getAll('scope').join(' '),
        });
        const back = new URL(query.get('redirect_uri'));
        back.searchParams.set('code', grants.at(-1).code);
        back.searchParams.set('state', query.get('state'));
        return redirect(back.href);
      }

      const grant = grants.find(
        ({ code }) => code === form.get('code') || `refresh-${code}` === form.get('refresh_token'),
      );
      if (pathname !== '/token' || !grant) return sendJson(response, 404, {});
      const { code, patient, scope } = grant;
      response.setHeader('cache-control', 'no-store').setHeader('pragma', 'no-cache');
      const tokens = { access_token: randomUUID(), refresh_token: `refresh-${code}`, id_token: idToken(grant) };
      sendJson(response, 200, { ...tokens, token_type: 'Bearer', expires_in: 600, patient, scope });
    },
    0,
    tls,
  );
  return { url, grants, logins, close };
}

/** The browser's way from the link in `token` back to Inferno. */
export const logIn = (token, more = []) => [
  { open: token },
  { fill: { Username: 'alice', Password: '{inputs.portal_password}' } },
  { click: 'Sign in' },
  { select: { Patient: 'example' } },
  { check: 'I agree' },
  ...more,
  { click: 'Approve' },
];
