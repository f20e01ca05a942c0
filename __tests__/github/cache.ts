/** GitHub's cache service, version 2. Entries cannot be changed, and a restore key finds the newest that it starts. */
export class CacheService {
  entries = [];
  /** Set to a [status, body] to refuse with it. */
  refusal = undefined;

  twirp(method, { key, version, restore_keys: prefixes = [] }, origin) {
    if (this.refusal) return this.refusal;
    const alike = this.entries.filter((entry) => entry.version === version);
    const exact = alike.find((entry) => entry.key === key);
    const urlOf = (entry) => `${origin}/cache/${this.entries.indexOf(entry)}/archive?sig=signature`;

    if (method === 'CreateCacheEntry') {
      if (exact) return [409, { code: 'already_exists', msg: 'cache entry with the same key exists' }];
      this.entries.push({ key, version });
      return [200, { ok: true, signed_upload_url: urlOf(this.entries.at(-1)) }];
    }
    if (method === 'FinalizeCacheEntryUpload')
      return [200, { ok: true, entry_id: `${this.entries.indexOf(exact) + 1}` }];

    const found = exact ?? alike.findLast((entry) => prefixes.some((prefix) => entry.key.startsWith(prefix)));
    return [200, found ? { ok: true, signed_download_url: urlOf(found), matched_key: found.key } : { ok: false }];
  }

  blob(index, request, response, bytes) {
    const entry = this.entries[index];
    if (request.method === 'PUT') entry.archive = bytes;
    if (request.method === 'PUT') response.writeHead(201).end();
    else response.writeHead(200, { 'content-length': entry.archive.length }).end(entry.archive);
  }
}
