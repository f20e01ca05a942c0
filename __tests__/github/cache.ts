/**
 * GitHub's cache service, version 2. Entries cannot be changed, and a restore key finds the newest that it starts. A run
 * writes to its own ref's scope, and reads that one and then the default branch's.
 */
export class CacheService {
  entries = [];
  /** Set to a [status, body] to refuse with it. */
  refusal = undefined;

  twirp(method, { key, version, restore_keys: prefixes = [] }, origin, token) {
    if (this.refusal) return this.refusal;
    const scopes = JSON.parse(JSON.parse(Buffer.from(token.split('.')[1], 'base64url')).ac).map(({ Scope }) => Scope);
    const inScope = (scope) => this.entries.filter((entry) => entry.version === version && entry.scope === scope);
    const exact = inScope(scopes[0]).find((entry) => entry.key === key);
    const urlOf = (entry) => `${origin}/cache/${this.entries.indexOf(entry)}/archive?sig=signature`;

    if (method === 'CreateCacheEntry') {
      if (exact) return [409, { code: 'already_exists', msg: 'cache entry with the same key exists' }];
      this.entries.push({ key, version, scope: scopes[0] });
      return [200, { ok: true, signed_upload_url: urlOf(this.entries.at(-1)) }];
    }
    if (method === 'FinalizeCacheEntryUpload')
      return [200, { ok: true, entry_id: `${this.entries.indexOf(exact) + 1}` }];

    const fits = (entry) => entry.key === key || prefixes.some((prefix) => entry.key.startsWith(prefix));
    const found = exact ?? scopes.map((scope) => inScope(scope).findLast(fits)).find(Boolean);
    return [200, found ? { ok: true, signed_download_url: urlOf(found), matched_key: found.key } : { ok: false }];
  }

  /** A large archive comes in blocks, and then their list. */
  blob(index, request, response, bytes) {
    const entry = this.entries[index];
    if (request.method !== 'PUT') {
      const [, from = 0, to = entry.archive.length - 1] = /(\d+)-(\d+)/.exec(request.headers.range ?? '') ?? [];
      const part = entry.archive.subarray(Number(from), Number(to) + 1);
      return response.writeHead(request.headers.range ? 206 : 200, { 'content-length': part.length }).end(part);
    }
    const query = new URL(request.url, 'http://cache').searchParams;
    if (query.get('comp') === 'block') (entry.blocks ??= new Map()).set(query.get('blockid'), bytes);
    else entry.archive = query.get('comp') === 'blocklist' ? joinBlocks(entry.blocks, bytes) : bytes;
    response.writeHead(201).end();
  }
}

export const joinBlocks = (blocks, list) =>
  Buffer.concat([...list.toString().matchAll(/<Latest>(.*?)<\/Latest>/g)].map(([, id]) => blocks.get(id)));
