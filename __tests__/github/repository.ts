import { createHash } from 'node:crypto';

const NOT_FOUND = [404, { message: 'Not Found' }];
const idOf = (value) => createHash('sha1').update(JSON.stringify(value)).digest('hex');

/** The routes of GitHub's Git, contents and permission APIs that `mode: accept` uses. A tree is its files by path. */
export class Repository {
  objects = new Map();
  branches = {};
  permissions = { maintainer: 'write' };
  /** Called before a branch is updated, as a push in the meantime would be. */
  beforeUpdate = () => {};

  store(value) {
    this.objects.set(idOf(value), value);
    return idOf(value);
  }

  push(branch, files) {
    const commit = { message: 'A push', tree: this.store(files), parents: [this.branches[branch] ?? []].flat() };
    return (this.branches[branch] = this.store(commit));
  }

  filesAt = (sha) => this.objects.get(this.objects.get(sha).tree);

  routes = {
    'GET collaborators/(.+)/permission': (login) => [200, { permission: this.permissions[login] ?? 'read' }],
    'GET git/ref/heads/(.+)': (branch) =>
      this.branches[branch] ? [200, { object: { sha: this.branches[branch] } }] : NOT_FOUND,
    'GET contents/(.+)': (path, _, query) => {
      const text = this.filesAt(query.get('ref'))[path];
      if (text === undefined) return NOT_FOUND;
      return [
        200,
        {
          type: 'file',
          path,
          sha: this.store(text),
          content: text.length > 1e6 ? '' : Buffer.from(text).toString('base64'),
        },
      ];
    },
    'GET git/blobs/(.+)': (sha) => [
      200,
      { encoding: 'base64', content: Buffer.from(this.objects.get(sha)).toString('base64').replace(/.{60}/g, '$&\n') },
    ],
    'GET git/commits/(.+)': (sha) => [200, { sha, tree: { sha: this.objects.get(sha).tree } }],
    'POST git/trees()': (_, { base_tree: base, tree }) => {
      const files = {
        ...this.objects.get(base),
        ...Object.fromEntries(tree.map(({ path, content }) => [path, content])),
      };
      return [201, { sha: this.store(files) }];
    },
    'POST git/commits()': (_, commit) => [201, { sha: this.store(commit) }],
    'PATCH git/refs/heads/(.+)': (branch, { sha, force }) => {
      this.beforeUpdate();
      if (!force && !this.objects.get(sha).parents.includes(this.branches[branch]))
        return [422, { message: 'Update is not a fast forward' }];
      this.branches[branch] = sha;
      return [200, { object: { sha } }];
    },
  };

  answer(method, path, body, query) {
    for (const [route, handler] of Object.entries(this.routes)) {
      const match = new RegExp(`^${route}$`).exec(`${method} ${decodeURIComponent(path)}`);
      if (match) return handler(match[1], body, query);
    }
    return undefined;
  }
}
