/** The secret fields of an `auth_info` or `oauth_credentials` value. */
export const SECRET_FIELDS = ['access_token', 'refresh_token', 'client_secret', 'jwks'];

export const PRIVATE_KEY_PARTS = new Set(['d', 'p', 'q', 'dp', 'dq', 'qi', 'k']);

/** Their values are common words, such as `public` and `GET`. */
export const SETTINGS = /^(auth_type|use_discovery|pkce_\w+|auth_request_method|encryption_algorithm|expires_in)$/;

/** Inferno does not mark a text input as secret, so `record` leaves out any whose name sounds like one. */
export const SECRET_NAME = /(secret|password|passphrase|token|api_?key|private_?key|jwks)$/i;
