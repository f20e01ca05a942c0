import { execFileSync, spawnSync } from 'node:child_process';
import { readFileSync, rmSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { Project, temporaryFolder } from '../support/project.js';

const NOT_FOUND = [404, { message: 'Not Found' }];

/** A real git repository behind the routes of GitHub's Git, contents and permission APIs that the action uses. */
export class Repository {
  permissions = { maintainer: 'write' };
  /** Called before a branch is updated, as a push in the meantime would be. It may give a [status, body] to refuse with. */
  beforeUpdate = () => {};
  #folder;

  /** With none of the machine's own settings. */
  #options(input) {
    if (!this.#folder) execFileSync('git', ['init', '--quiet', '--bare', (this.#folder = temporaryFolder())]);
    const who = { NAME: 'test', EMAIL: 'test@example.invalid' };
    const identity = ['AUTHOR', 'COMMITTER'].flatMap((role) =>
      Object.entries(who).map(([key, value]) => [`GIT_${role}_${key}`, value]),
    );
    const env = {
      PATH: process.env.PATH,
      ...Object.fromEntries(identity),
      GIT_CONFIG_NOSYSTEM: '1',
      GIT_INDEX_FILE: join(this.#folder, 'draft'),
    };
    return { cwd: this.#folder, env, input, encoding: 'utf8', maxBuffer: 2 ** 28 };
  }

  #text = (args, input) => execFileSync('git', args, this.#options(input));
  #git = (args, input) => this.#text(args, input).trim();

  /** `undefined` if it fails. */
  #ask(...args) {
    const { status, stdout } = spawnSync('git', args, this.#options());
    return status === 0 ? stdout.trim() : undefined;
  }

  #tree(base, files) {
    this.#git(['read-tree', base ?? '--empty']);
    const blobOf = (text) => this.#git(['hash-object', '-w', '--stdin'], text);
    const entryOf = (file) => {
      if (file === null) return `0 ${'0'.repeat(40)}`;
      return typeof file === 'object' ? `120000 ${blobOf(file.link)}` : `100644 ${blobOf(file)}`;
    };
    const lines = Object.entries(files).map(([path, file]) => `${entryOf(file)}\t${path}\n`);
    this.#git(['update-index', '--index-info'], lines.join(''));
    return this.#git(['write-tree']);
  }

  #commit = (tree, parents, message) =>
    this.#git(['commit-tree', tree, ...parents.flatMap((parent) => ['-p', parent])], message);

  head = (branch) => this.#ask('rev-parse', '--verify', '--quiet', `refs/heads/${branch}`);

  /** Commits files on top of a branch. A new one starts from `main`. A file that is `null` is deleted, and `{ link }` is a link. */
  push(branch, files) {
    const parent = this.head(branch) ?? this.head('main') ?? (branch === 'main' ? undefined : this.push('main', {}));
    const sha = this.#commit(this.#tree(parent, files), parent ? [parent] : [], 'A push');
    this.#git(['update-ref', `refs/heads/${branch}`, sha]);
    return sha;
  }

  /** The commit that GitHub tests for a pull request. It throws on a conflict, where GitHub starts no run. */
  merge(branch) {
    const parents = [this.head('main'), this.head(branch)];
    return this.#commit(this.#git(['merge-tree', '--write-tree', ...parents]), parents, 'A merge');
  }

  /** As the button "Update branch" does. */
  update = (branch) => this.#git(['update-ref', `refs/heads/${branch}`, this.merge(branch)]);

  /** As "Resolve conflicts" does: a merge of `main` into the branch, with these files as they were edited. */
  resolve(branch, files) {
    const parents = [this.head(branch), this.head('main')];
    const [tree] = spawnSync('git', ['merge-tree', '--write-tree', ...parents], this.#options()).stdout.split('\n');
    this.#git(['update-ref', `refs/heads/${branch}`, this.#commit(this.#tree(tree, files), parents, 'A merge')]);
  }

  /** What a pull request of the branch lists: its changes since it left `main`. */
  changedFiles(branch) {
    const STATUSES = { A: 'added', D: 'removed', M: 'modified', R: 'renamed' };
    const lines = this.#git(['diff', '--name-status', '--find-renames', `main...${branch}`])
      .split('\n')
      .filter(Boolean);
    return lines
      .map((line) => line.split('\t'))
      .map(([[letter], first, second]) => ({
        status: STATUSES[letter],
        filename: second ?? first,
        previous_filename: second && first,
      }));
  }

  /** A clone with the branch checked out, and a function that runs git in it. */
  clone(branch, env) {
    const project = new Project({}, env);
    const git = (...args) =>
      spawnSync('git', args, {
        cwd: project.dir,
        env: { ...this.#options().env, GIT_INDEX_FILE: undefined },
        encoding: 'utf8',
      });
    git('clone', '--branch', branch, this.#folder, '.');
    return { project, git };
  }

  commitAt(sha) {
    const [parents, ...message] = this.#git(['show', '--no-patch', '--format=%P%n%B', sha]).split('\n');
    return { parents: parents.split(' '), message: message.join('\n') };
  }

  filesAt = (sha) => {
    const paths = this.#text(['ls-tree', '-r', '-z', '--name-only', sha]).split('\0').filter(Boolean);
    return Object.fromEntries(paths.map((path) => [path, this.#text(['cat-file', 'blob', `${sha}:${path}`])]));
  };

  /** A runner's workspace, with a commit checked out into `path`. */
  checkOut(sha, path = '.') {
    const files = Object.entries({
      ...this.filesAt(sha),
      '.git/HEAD': `${sha}\n`,
      '.git/config': '[remote "origin"]\n\turl = http://github.localhost/example/kit\n',
    });
    const links = this.#text(['ls-tree', '-r', sha]).match(/(?<=^120000 .*\t).*/gm) ?? [];
    const project = new Project(Object.fromEntries(files.map(([name, text]) => [join(path, name), text])));
    for (const link of links.map((name) => project.path(join(path, name)))) {
      const target = readFileSync(link, 'utf8');
      rmSync(link);
      symlinkSync(target, link);
    }
    return project;
  }

  routes = {
    'GET collaborators/(.+)/permission': (login) => [200, { permission: this.permissions[login] ?? 'read' }],
    'GET git/ref/heads/(.+)': (branch) =>
      this.head(branch) ? [200, { object: { sha: this.head(branch) } }] : NOT_FOUND,
    'GET contents/(.+)': (path, _, query) => {
      const sha = this.#ask('rev-parse', '--verify', '--quiet', `${query.get('ref')}:${path}`);
      // GitHub leaves out the content of a large file, so nobody may count on it.
      return sha ? [200, { type: 'file', path, sha, content: '' }] : NOT_FOUND;
    },
    'GET git/blobs/(.+)': (sha) => {
      const content = Buffer.from(this.#text(['cat-file', 'blob', sha])).toString('base64');
      return [200, { encoding: 'base64', content: content.replace(/.{60}/g, '$&\n') }];
    },
    'GET git/commits/(.+)': (sha) => {
      const parents = this.commitAt(sha).parents.map((parent) => ({ sha: parent }));
      return [200, { sha, parents, tree: { sha: this.#git(['rev-parse', `${sha}^{tree}`]) } }];
    },
    'GET compare/(.+)': (range) => [
      200,
      { merge_base_commit: { sha: this.#git(['merge-base', ...range.split('...')]) } },
    ],
    'POST git/trees()': (_, { base_tree: base, tree }) => [
      201,
      { sha: this.#tree(base, Object.fromEntries(tree.map(({ path, content }) => [path, content]))) },
    ],
    'POST git/commits()': (_, { tree, parents, message }) => [201, { sha: this.#commit(tree, parents, message) }],
    'PATCH git/refs/heads/(.+)': (branch, { sha, force }) => {
      const refusal = this.beforeUpdate();
      if (Array.isArray(refusal)) return refusal;
      if (!force && this.#ask('merge-base', '--is-ancestor', this.head(branch), sha) === undefined)
        return [422, { message: 'Update is not a fast forward' }];
      this.#git(['update-ref', `refs/heads/${branch}`, sha]);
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
