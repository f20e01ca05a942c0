// What `load` costs. It gives rows of [measure, figure, target, whether it holds].
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout } from 'node:timers/promises';
import { gunzipSync, gzipSync } from 'node:zlib';
import { startMedplum } from '../inferno/medplum.js';
import { usCoreGuide } from '../inferno/us-core.js';
import { dataSets, hasDataSets } from '../support/corpus.js';
import { readBody, sendJson, serve } from '../support/http.js';
import { Project } from '../support/project.js';
import { echo, SCRIPT } from '../support/scripts.js';
import { atMost, faster, medians, ours, timed } from './measure.js';

const BARE_LOOP = `
  const { readdirSync, readFileSync } = require('node:fs');
  (async () => {
    for (const name of readdirSync('execution_scripts/data').sort()) {
      const body = readFileSync('execution_scripts/data/' + name);
      await (await fetch(process.argv[1], { method: 'POST', body })).text();
    }
  })();`;

export async function load(inferno) {
  const guide = usCoreGuide(inferno.env);
  const fhir = await startMedplum({ ...guide, examples: [] });
  const entry = guide.examples.map((resource) => ({
    resource,
    request: { method: 'PUT', url: `${resource.resourceType}/${resource.id}` },
  }));
  const text = JSON.stringify({ resourceType: 'Bundle', type: 'batch', entry }, null, 2);
  const projectOf = (count) => {
    const files = Array.from({ length: count }, (_, index) => [`execution_scripts/data/${index}.json`, text]);
    const setup = count > 0 ? [{ url: fhir.url, load: 'data/*' }] : undefined;
    return new Project(
      { [SCRIPT]: { setup, ...echo() }, ...Object.fromEntries(files) },
      { INFERNO_BASE_URL: inferno.url },
    );
  };
  const [none, few, many] = [0, 20, 200].map(projectOf);
  const running = (project) => () => ours(project, ['run', '--update-expected']);

  const figures = await medians({
    none: running(none),
    few: running(few),
    many: running(many),
    bare: () => timed(process.execPath, ['-e', BARE_LOOP, fhir.url], { cwd: many.dir }),
  }).finally(fhir.close);
  return [
    atMost(
      `\`load\` of 200 batches of ${(text.length / 1e6).toFixed(1)} MB, its check included, over a bare loop`,
      figures.many.rounds.ms.map((ms) => ms - figures.none.ms),
      figures.bare.rounds.ms,
      1.2,
    ),
    atMost('The same: memory, over that for 20', figures.many.rounds.megabytes, figures.few.rounds.megabytes, 1.5),
  ];
}

const SINGLE_WRITES = `
  const { readdirSync, readFileSync } = require('node:fs');
  (async () => {
    for (const name of readdirSync('execution_scripts/data').filter((each) => !each.includes('log.'))) {
      const text = require('node:zlib').gunzipSync(readFileSync('execution_scripts/data/' + name));
      for (const body of text.toString().trim().split('\\n')) {
        const { resourceType, id } = JSON.parse(body);
        await (await fetch([process.argv[1], resourceType, id].join('/'), { method: 'PUT', body })).text();
      }
    }
  })();`;

/** It takes 5 ms for each request, and keeps nothing. */
const slowServer = () =>
  serve(async (request, response) => {
    const body = `${await readBody(request)}`;
    await setTimeout(5);
    if (request.method === 'GET') return sendJson(response, 200, { rest: [{ interaction: [{ code: 'batch' }] }] });
    const entry = request.method === 'POST' && JSON.parse(body).entry.map(() => ({ response: { status: '201' } }));
    sendJson(response, 200, entry ? { resourceType: 'Bundle', type: 'batch-response', entry } : {});
  });

export async function bulk(inferno) {
  if (!hasDataSets) return [['bulk', 'skipped: needs the data sets; set INFERNO_DATA', '', true]];
  const server = await slowServer();
  /** Each copy has ids and identifiers of its own. */
  const projectOf = (copies) => {
    const files = readdirSync(join(dataSets, 'bulk')).flatMap((name) => {
      const text = gunzipSync(readFileSync(join(dataSets, 'bulk', name))).toString();
      return Array.from({ length: copies }, (_, copy) => [
        `execution_scripts/data/${copy}-${name}`,
        gzipSync(text.replace(/\b[\da-f](?=[\da-f]{7}-)|\b9(?=999\d{6}\b)/g, (digit) => `${digit}${copy}`)),
      ]);
    });
    const setup = [{ url: server.url, load: 'data/*' }];
    return new Project(
      { [SCRIPT]: { setup, ...echo() }, ...Object.fromEntries(files) },
      { INFERNO_BASE_URL: inferno.url },
    );
  };
  const [once, tenfold] = [projectOf(1), projectOf(10)];
  const { one, ten, bare } = await medians({
    one: () => ours(once, ['run', '--update-expected']),
    ten: () => ours(tenfold, ['run', '--update-expected']),
    bare: () => timed(process.execPath, ['-e', SINGLE_WRITES, server.url], { cwd: once.dir }),
  }).finally(server.close);
  return [
    faster(
      'A run that loads 7,160 resources at 5 ms a request, against a loop of single writes',
      one.rounds.ms,
      bare.rounds.ms,
      5,
    ),
    atMost('Ten times the data: time', ten.rounds.ms, one.rounds.ms, 12),
    atMost('Ten times the data: memory', ten.rounds.megabytes, one.rounds.megabytes, 2),
  ];
}
