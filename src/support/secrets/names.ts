/** The secret fields of an `auth_info` or `oauth_credentials` value. */
export const SECRET_FIELDS = ['access_token', 'refresh_token', 'client_secret', 'jwks'];

export const PRIVATE_KEY_PARTS = new Set(['d', 'p', 'q', 'dp', 'dq', 'qi', 'k']);

/** Their values are common words, such as `public` and `GET`. */
export const SETTINGS =
  /^(auth_type|use_discovery|pkce_support|pkce_code_challenge_method|auth_request_method|encryption_algorithm|expires_in)$/;

/** Inferno does not mark a text value as secret, so the end of its name must tell. */
export const SECRET_ENDINGS = 'token|secret|password|passphrase|verifier|api_?key|private_?key|jwks';
const SECRET_NAME = new RegExp(`(${SECRET_ENDINGS})$`, 'i');

/** A choice from a list is no secret, whatever it is called. */
export const isSecretText = ({ name, type }: { name: string; type?: string }): boolean =>
  type !== 'radio' && type !== 'checkbox' && SECRET_NAME.test(name);

const isKeyName = (name: string): boolean => SECRET_NAME.test(name.replace(/[.-]/g, '_')) || /[_.-]key$/i.test(name);

/** `Idempotency-Key` and `Sec-WebSocket-Key` open nothing. */
export const isSecretHeader = (name: string): boolean =>
  /authorization|cookie/i.test(name) || (isKeyName(name) && !/^(idempotency|sec-websocket)-/i.test(name));

/** Short names are common words, so they count only in a URL or a form. */
export const isSecretParameter = (name: string, isInQuery: boolean): boolean =>
  isKeyName(name) || (isInQuery && /^(key|sig|(.*[_-])?(signature|assertion)|pwd|passwd)$/i.test(name));
