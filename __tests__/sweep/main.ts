// `npm run sweep`: generated changes between real kits and a real server, each with a verdict that is known beforehand.
import { resolve } from 'node:path';
import { parseArgs } from 'node:util';
import { installRuby } from '../inferno/ruby.js';
import { serveUsCore } from '../inferno/us-core.js';
import { CLI } from '../support/project.js';
import { startLane } from './lane.js';
import { trial, UNSEEN } from './trial.js';

const [WHOLE, LANES] = [396, 2];

/** Fewer changes than this show in Inferno's results only if the sweep no longer makes them. A small sample may by chance. */
const LEAST_SEEN = { share: 0.5, inSamplesOf: 10 };

const text = (fallback) => ({ type: 'string', default: fallback });
const { values: flags } = parseArgs({
  options: { seed: text(`${Date.now() % 100_000}`), count: text(`${WHOLE}`), case: text(), cli: text(CLI) },
});
const numbers = flags.case ? flags.case.split(',').map(Number) : [...Array(Number(flags.count)).keys()];
if (numbers.length === 0 || !numbers.every(Number.isInteger)) throw new Error('--case and --count take whole numbers');

function tell({ number, title, miss, summary }) {
  const cli = flags.cli === CLI ? '' : ` --cli ${flags.cli}`;
  if (miss === UNSEEN) console.log(`unseen ${title}`);
  else if (miss)
    console.log(`MISS   ${title}: ${miss}\n       npm run sweep -- --seed ${flags.seed} --case ${number}${cli}`);
  if (flags.case) console.log(`\n${title}\n${summary}`);
}

async function sweep({ url, fhir, validator }) {
  const place = { cli: resolve(flags.cli), infernoUrl: url, fhirUrl: fhir.url };
  const lanes = await Promise.all(Array.from({ length: LANES }, () => startLane(place)));
  validator.issuesIn = (resource) => {
    const lane = lanes.find(({ owns }) => owns(resource));
    return lane ? lane.issuesIn(resource) : [];
  };
  const [waiting, done] = [numbers.values(), []];
  const work = async (lane) => {
    for (const number of waiting) {
      done.push(await trial(flags.seed, number, lane));
      tell(done.at(-1));
    }
  };
  await Promise.all(lanes.map(work)).finally(() => Promise.all(lanes.map(({ close }) => close())));
  return done;
}

console.log(`Seed ${flags.seed}, ${numbers.length} changes`);
const servers = await serveUsCore(installRuby());
const trials = await sweep(servers).finally(servers.stop);

const isMiss = ({ miss }) => typeof miss === 'string';
const barelySeen = [];
console.log("\n| Changes | Tried | Not shown by Inferno's results | Missed |\n| --- | --- | --- | --- |");
for (const sort of new Set(trials.toSorted((a, b) => a.number - b.number).map((one) => one.sort))) {
  const own = trials.filter((one) => one.sort === sort);
  const counts = [own, own.filter(({ miss }) => miss === UNSEEN), own.filter(isMiss)].map(({ length }) => length);
  console.log(`| ${sort} | ${counts.join(' | ')} |`);
  const [tried, unseen] = counts;
  if (tried >= LEAST_SEEN.inSamplesOf && tried - unseen < LEAST_SEEN.share * tried) barelySeen.push(sort);
}
for (const sort of barelySeen) console.log(`\nToo few ${sort} showed in Inferno's results to prove anything.`);
const count = (isCounted) => trials.filter(isCounted).length;
const failed = count(isMiss) + barelySeen.length;
console.log(
  `\nsweep: ${count(({ miss }) => !miss)} passed, ${failed} failed, ${count(({ miss }) => miss === UNSEEN)} skipped`,
);
process.exitCode = failed > 0 ? 1 : 0;
