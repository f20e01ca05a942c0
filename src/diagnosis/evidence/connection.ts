// Ruby's words for a request that got no reply. Inferno keeps no such request, so the test's message is all there is.

export interface ConnectionFailure {
  readonly reason: 'untrusted' | 'unknown-host' | 'refused' | 'no-reply';
  /** The part of the message that says so. */
  readonly words: string;
  /** As `host:port`, when no connection could be opened. */
  readonly address?: string;
}

const REASONS: [ConnectionFailure['reason'], RegExp][] = [
  // The FHIR client keeps no headers of a reply whose certificate it refused, and Inferno stumbles over that.
  ['untrusted', /certificate verify failed|^Error: undefined method .map' for nil[^]*from_fhir_client_reply/],
  ['unknown-host', /getaddrinfo|Name or service not known/],
  ['refused', /Connection refused/],
  [
    'no-reply',
    /Connection reset|Net::(?:Read|Open)Timeout|Timed out (?:reading|connecting)|execution expired|end of file reached|Server broke connection|SSL_connect/,
  ],
  ['no-reply', /Failed to open TCP connection/],
];

export function connectionFailureIn(message: string): ConnectionFailure | undefined {
  for (const [reason, pattern] of REASONS) {
    const [words] = pattern.exec(message) ?? [];
    if (words) return { reason, words, address: /connection to (\S{1,260}:\d+)/.exec(message)?.[1] };
  }
  return undefined;
}
