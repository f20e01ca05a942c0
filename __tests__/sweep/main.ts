// `npm run sweep`: generated changes between real kits and a real server, each with a verdict that is known beforehand.
import { resolve } from 'node:path';
import { parseArgs } from 'node:util';
import { PLAN_NET, planNetGuide, startDirectory } from '../inferno/directory.js';
import { installRuby } from '../inferno/ruby.js';
import { serveUsCore, US_CORE } from '../inferno/us-core.js';
import { CLI } from '../support/project.js';
import { startLane } from './lane.js';
import { pairTrial, plantedTrial, unrelatedPairs } from './planted.js';
import { trial, UNSEEN } from './trial.js';

const LANES = 2;
const CHANGES = { count: 396, trial, mostMisses: 0 };
const PLANTED = { count: 80, trial: plantedTrial, mostMisses: 0.1, pairs: 10 };

/** Fewer changes than this show in Inferno's results only if the sweep no longer makes them. A small sample may by chance. */
const LEAST_SEEN = { share: 0.5, inSamplesOf: 10 };

const text = (fallback) => ({ type: 'string', default: fallback });
const { values: flags } = parseArgs({
  options: {
    seed: text(`${Date.now() % 100_000}`),
    count: text(),
    case: text(),
    cli: text(CLI),
    planted: { type: 'boolean' },
  },
});
const plan = flags.planted ? PLANTED : CHANGES;
const numbers = flags.case ? flags.case.split(',').map(Number) : [...Array(Number(flags.count ?? plan.count)).keys()];
if (numbers.length === 0 || !numbers.every(Number.isInteger)) throw new Error('--case and --count take whole numbers');

function tell({ number, title, miss, summary }) {
  const more = `${flags.planted ? ' --planted' : ''}${flags.cli === CLI ? '' : ` --cli ${flags.cli}`}`;
  if (miss === UNSEEN) console.log(`unseen ${title}`);
  else if (miss)
    console.log(`MISS   ${title}: ${miss}\n       npm run sweep -- --seed ${flags.seed} --case ${number}${more}`);
  if (flags.case) console.log(`\n${title}\n${summary}`);
}

async function sweep({ url, fhir, validator }, directory) {
  const place = { cli: resolve(flags.cli), infernoUrl: url, fhirUrl: fhir.url, directoryUrl: directory?.url };
  const lanes = await Promise.all(Array.from({ length: LANES }, () => startLane(place)));
  validator.issuesIn = (resource) => {
    const lane = lanes.find(({ owns }) => owns(resource));
    return lane ? lane.issuesIn(resource) : [];
  };
  const done = [];
  const tryAll = (items, tryOne) => {
    const waiting = items.values();
    const work = async (lane) => {
      for (const item of waiting) {
        const result = await tryOne(item, lane);
        done.push(result);
        tell(result);
      }
    };
    return Promise.all(lanes.map(work));
  };
  try {
    await tryAll(numbers, (number, lane) => plan.trial(flags.seed, number, lane));
    if (plan.pairs) await tryAll(unrelatedPairs(done, plan.pairs), pairTrial);
  } finally {
    await Promise.all([...lanes, directory].map((server) => server?.close()));
  }
  return done;
}

console.log(`Seed ${flags.seed}, ${numbers.length} changes`);
const rubyEnv = installRuby();
const servers = await serveUsCore(rubyEnv, ...(flags.planted ? ['--kit', `${US_CORE}\n${PLAN_NET}`] : []));
const directory = flags.planted ? await startDirectory(planNetGuide(rubyEnv)) : undefined;
const trials = await sweep(servers, directory).finally(servers.stop);

const isMiss = ({ miss }) => typeof miss === 'string';
const barelySeen = [];
console.log("\n| Changes | Tried | Not shown by Inferno's results | Missed |\n| --- | --- | --- | --- |");
for (const category of new Set(trials.map((one) => one.category).sort())) {
  const own = trials.filter((one) => one.category === category);
  const counts = [own, own.filter(({ miss }) => miss === UNSEEN), own.filter(isMiss)].map(({ length }) => length);
  console.log(`| ${category} | ${counts.join(' | ')} |`);
  const [tried, unseen] = counts;
  if (tried >= LEAST_SEEN.inSamplesOf && tried - unseen < LEAST_SEEN.share * tried) barelySeen.push(category);
}
for (const category of barelySeen) console.log(`\nToo few ${category} showed in Inferno's results to prove anything.`);
const count = (isCounted) => trials.filter(isCounted).length;
const failed = count(isMiss) + barelySeen.length;
console.log(
  `\nsweep: ${count(({ miss }) => !miss)} passed, ${failed} failed, ${count(({ miss }) => miss === UNSEEN)} skipped`,
);
const hasTooManyMisses = count(isMiss) > plan.mostMisses * count(({ miss }) => miss !== UNSEEN);
process.exitCode = hasTooManyMisses || barelySeen.length > 0 ? 1 : 0;
