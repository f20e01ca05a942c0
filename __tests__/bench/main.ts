// `npm run bench [-- NAME…]`: measures against the Ruby CLI on one real Inferno, and prints a Markdown table.
import { cpus } from 'node:os';
import { startInferno } from '../inferno/server.js';
import { hasCorpus } from '../support/corpus.js';
import { ROUNDS } from './measure.js';
import * as onCorpus from './on-corpus.js';
import * as onGate from './on-gate.js';
import * as onGrowth from './on-growth.js';
import * as onInferno from './on-inferno.js';
import * as onKit from './on-kit.js';
import * as onLoad from './on-load.js';
import { orders } from './on-orders.js';
import { scripts, waits } from './on-scripts.js';
import * as onStart from './on-start.js';
import * as onToFix from './on-to-fix.js';

/** These start their own Inferno, or need none. */
const withKit = { ...onGate, ...onGrowth, ...onKit, orders, scripts, waits, ...onStart, ...onToFix };
const all = { ...withKit, ...onInferno, ...onLoad, ...onCorpus };
const names = process.argv.length > 2 ? process.argv.slice(2) : Object.keys(all);
const unknown = names.find((name) => !all[name]);
if (unknown) throw new Error(`No benchmark is called ${unknown}. Choose from: ${Object.keys(all).join(', ')}`);

console.log(
  `Ranges over ${ROUNDS} rounds, and median times, on ${cpus().length} cores (${cpus()[0].model}), Node ${process.version}\n`,
);
console.log('| Measure | Figure | Target |\n| --- | --- | --- |');
for (const name of names) {
  if (name in onCorpus && !hasCorpus) {
    console.log(`| ${name} | skipped: needs the corpus; set INFERNO_CORPUS | |`);
    continue;
  }

  const inferno = name in withKit ? undefined : await startInferno();
  for (const [measure, figure, target, holds] of await all[name](inferno).finally(inferno?.stop)) {
    console.log(`| ${measure} | ${figure} | ${target}${holds ? '' : ', **missed**'} |`);
    if (!holds) process.exitCode = 1;
  }
}
