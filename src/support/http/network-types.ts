import type { Readable } from 'node:stream';

export interface Sending {
  method: string;
  headers: Record<string, string>;
  body?: string;
  signal: AbortSignal;
}

export interface Arriving {
  status: number;
  headers: Record<string, string | string[] | undefined>;
  body: Readable;
}

export interface Proxies {
  httpProxy?: string;
  httpsProxy?: string;
}

export interface Header {
  name: string;
  value: string;
}
