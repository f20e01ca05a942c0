import { createHash } from 'node:crypto';
import { unzipSync } from 'fflate';
import { readBody, sendJson, serve } from '../support/http.js';
import { CacheService, joinBlocks } from './cache.js';
import { Repository } from './repository.js';

export const REPOSITORY = 'example/kit';
const BOT = { login: 'github-actions[bot]', type: 'Bot' };

/** GitHub's artifact service, blob store and the few REST routes that the action uses. */
class GitHub {
  artifacts = [];
  comments = [];
  /** Of the pull request. */
  labels = new Set();
  cache = new CacheService();
  repository = new Repository();
  /** What the runs API gives, by id. */
  runs = {};
  pulls = [{ number: 7, state: 'open', head: { ref: 'feature', sha: 'a1', repo: { full_name: REPOSITORY } } }];
  /** Set to a [status, body] to refuse with it. */
  refuse = { comments: undefined, artifacts: undefined, contents: undefined };
  /** Those to the REST API. */
  calls = [];

  /** Each is used once, in place of the reply to a write of a comment. With `after`, the write takes effect too. */
  hiccups = [];
  /** What the jobs API lists. Unset, the token may not read it. */
  jobs = undefined;
  /** Sources differ on whether a later attempt may use a name again. */
  refusesNamesOfEarlierAttempts = false;

  /** An artifact's files by name, as text. */
  download(id) {
    const entries = Object.entries(unzipSync(this.zip(id)));
    return Object.fromEntries(entries.map(([name, bytes]) => [name, Buffer.from(bytes).toString()]));
  }

  artifact = (id) => this.artifacts.find((artifact) => artifact.id === Number(id));
  zip = (id) => this.artifact(id).zip;
  blobUrl = ({ id }) => `${this.url}/blob/${id}/artifact.zip?sig=signature`;
  finished = (run) => this.artifacts.filter((artifact) => artifact.run === String(run) && artifact.zip);

  twirp(method, body) {
    const { name, workflow_run_backend_id: run, workflow_job_run_backend_id: job } = body;
    const attempt = job.split('-').at(-1);
    const alike = this.artifacts.filter((artifact) => artifact.run === run && artifact.name === name);
    const named = alike.find((artifact) => artifact.attempt === attempt);
    if (this.refuse.artifacts) return this.refuse.artifacts;
    if (method === 'CreateArtifact') {
      if (named || (alike.length > 0 && this.refusesNamesOfEarlierAttempts))
        return [409, { code: 'already_exists', msg: 'an artifact with this name already exists on the workflow run' }];
      // Ids do not rise with time: each attempt's lie below those of the one before.
      const id = 1000 * (10 - attempt) + this.artifacts.length + 1;
      this.artifacts.push({
        id,
        run,
        job,
        attempt,
        name,
        blocks: new Map(),
        expiresAt: body.expires_at,
        type: body.mime_type,
      });
      return [200, { ok: true, signed_upload_url: this.blobUrl(this.artifacts.at(-1)) }];
    }
    if (method === 'FinalizeArtifact') {
      const isWhole = body.hash === `sha256:${createHash('sha256').update(named.zip).digest('hex')}`;
      return [200, { ok: isWhole, artifact_id: `${named.id}` }];
    }
    if (method === 'GetSignedArtifactURL') return [200, { signed_url: this.blobUrl(named) }];
    const listed = this.finished(run).filter(({ id }) => (body.id_filter ?? `${id}`) === `${id}`);
    const show = ({ id, name, job, zip }) => ({
      workflow_run_backend_id: run,
      workflow_job_run_backend_id: job,
      database_id: `${id}`,
      name,
      size: `${zip.length}`,
    });
    return [200, { artifacts: listed.map(show) }];
  }

  blob(artifact, query, bytes) {
    if (query.get('comp') === 'block') artifact.blocks.set(query.get('blockid'), bytes);
    else artifact.zip = joinBlocks(artifact.blocks, bytes);
  }

  page(items, url) {
    const [page, size] = [Number(url.searchParams.get('page') ?? 1), Number(url.searchParams.get('per_page') ?? 30)];
    url.searchParams.set('page', `${page + 1}`);
    return [
      200,
      items.slice((page - 1) * size, page * size),
      items.length > page * size ? { link: `<${url}>; rel="next"` } : {},
    ];
  }

  comment(method, path, url, { body }) {
    const number = Number(/\d+/.exec(path)[0]);
    if (method === 'GET')
      return this.page(
        this.comments.filter((comment) => comment.pull === number),
        url,
      );
    const hiccup = this.hiccups.shift();
    if (hiccup && !hiccup.after) return hiccup.reply;
    const reply = this.writeComment(method, number, body);
    return hiccup?.reply ?? reply;
  }

  writeComment(method, number, body) {
    if (this.refuse.comments) return this.refuse.comments;
    if (body.length > 65_536) return [422, { message: 'Validation Failed' }];
    if (method === 'PATCH')
      return [
        200,
        Object.assign(
          this.comments.find(({ id }) => id === number),
          { body },
        ),
      ];
    this.comments.push({ id: this.comments.length + 1, pull: number, user: BOT, body });
    return [201, this.comments.at(-1)];
  }

  rest(method, url, body) {
    const path = url.pathname.replace(`/repos/${REPOSITORY}/`, '');
    const number = Number(/\d+/.exec(path)?.[0]);
    this.calls.push(`${method} ${path}`);
    if (this.refuse.contents && path.startsWith('contents/')) return this.refuse.contents;
    if (/^pulls\/\d+\/files$/.test(path)) return this.page(this.repository.changedFiles('feature'), url);
    const ofGit = this.repository.answer(method, path, body, url.searchParams);
    if (ofGit) return ofGit;
    if (/^actions\/runs\/\d+$/.test(path))
      return this.runs[number] ? [200, this.runs[number]] : [404, { message: 'Not Found' }];
    if (path === 'actions/runs') {
      const runs = Object.values(this.runs).filter((run) => run.head_sha === url.searchParams.get('head_sha'));
      return [200, { total_count: runs.length, workflow_runs: runs.reverse() }];
    }
    if (method === 'DELETE' && path.includes('/labels/'))
      return this.labels.delete(path.split('/').at(-1)) ? [200, []] : [404, { message: 'Label does not exist' }];
    if (path.startsWith('issues/')) return this.comment(method, path, url, body);
    if (path === 'pulls') {
      const wanted = url.searchParams.get('head') ?? '';
      const fits = ({ head }) => !wanted.includes(':') || wanted === `${head.repo.full_name.split('/')[0]}:${head.ref}`;
      return this.page(
        this.pulls.filter((pull) => pull.state === 'open' && fits(pull)),
        url,
      );
    }
    if (path.startsWith('pulls/')) return [200, this.pulls.find((pull) => pull.number === number)];
    if (path.endsWith('/jobs') && this.jobs) return [200, { total_count: this.jobs.length, jobs: this.jobs }];
    if (/^actions\/runs\/\d+\/artifacts/.test(path)) {
      const artifacts = this.finished(number).map(({ id, name, zip }) => ({ id, name, size_in_bytes: zip.length }));
      return [200, { total_count: artifacts.length, artifacts }];
    }
    if (path.startsWith('actions/artifacts/') && this.artifact(number).hasExpired)
      return [410, { message: 'Artifact has expired' }];
    if (path.startsWith('actions/artifacts/')) return [302, {}, { location: this.blobUrl({ id: number }) }];
    return [403, { message: 'Resource not accessible by integration' }];
  }

  async handle(request, response) {
    const url = new URL(request.url, this.url);
    const bytes = await readBody(request);
    const [, first, second, third] = url.pathname.split('/');
    if (first === 'cache') return this.cache.blob(second, request, response, bytes);
    if (first === 'blob') {
      if (request.method === 'GET')
        return response.writeHead(200, { 'content-type': this.artifact(second).type }).end(this.zip(second));
      this.blob(this.artifact(second), url.searchParams, bytes);
      return response.writeHead(201).end();
    }
    if (!request.headers.authorization) return sendJson(response, 401, { message: 'Requires authentication' });
    const body = JSON.parse(bytes.toString() || '{}');
    const service = second?.endsWith('CacheService') ? this.cache : this;
    const [status, reply, headers = {}] =
      first === 'twirp'
        ? service.twirp(third, body, this.url, request.headers.authorization)
        : this.rest(request.method, url, body);
    for (const [name, value] of Object.entries(headers)) response.setHeader(name, value);
    sendJson(response, status, reply);
  }
}

export async function startGitHub() {
  const github = new GitHub();
  const { url, close } = await serve((request, response) => github.handle(request, response));
  return Object.assign(github, { url, stop: close });
}
