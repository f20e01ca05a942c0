import { expect, it } from 'vitest';
import { Catalog } from '../../../src/orchestrator/actions/load/catalog.js';
import { planBatches, planSteps } from '../../../src/orchestrator/actions/load/plan.js';
import { parseExactly } from '../../../src/orchestrator/actions/load/resource-json.js';

const write = (id, targets = [], file = 'a') => ({
  file,
  resources: [{ type: 'Basic', id, method: 'PUT', identifiers: [], targets: targets.map((each) => `Basic/${each}`) }],
});
const plan = (writes) => planSteps(writes, new Catalog(writes));
const idOf = ({ write: { resources } }) => resources[0].id;
const LIMITS = { entries: 7, bytes: Infinity, sizeOf: () => 1 };

it('keeps the order of the files, but for what a resource refers to', () => {
  expect(plan([write('a', ['c']), write('b'), write('c'), write('d', ['gone'])]).map(idOf)).toEqual([...'cabd']);
});

it('plans a chain of 50,000 references', () => {
  const chain = Array.from({ length: 50_000 }, (_, index) => write(`${index}`, [`${index + 1}`]));
  expect(idOf(plan(chain)[0])).toBe('49999');
});

it('in any graph, the last write of a resource is its last copy, and comes in a batch after all that it refers to', () => {
  let seed = 39;
  const below = (limit) => (seed = (seed * 48_271) % 2_147_483_647) % limit;
  for (let round = 0; round < 300; round++) {
    const size = 2 + below(25);
    const writes = Array.from({ length: size }, (_, index) => {
      const targets = Array.from({ length: below(3) }, () => `${below(size)}`);
      return write(`${below(6) === 0 ? below(size) : index}`, targets, `file ${index >> 2}`);
    });
    const batches = planBatches(plan(writes), LIMITS);
    const batchesOf = (id) =>
      batches.flatMap((batch, index) => batch.flatMap((step) => (idOf(step) === id ? index : [])));
    for (const [id, last] of new Map(writes.map((each) => [each.resources[0].id, each]))) {
      expect(batches.flat().findLast((step) => idOf(step) === id).write).toBe(last);
      expect(new Set(batchesOf(id)).size).toBe(batchesOf(id).length);
      for (const target of last.resources[0].targets)
        expect(batchesOf(target.slice('Basic/'.length))[0] ?? -1).toBeLessThan(batchesOf(id).at(-1));
    }
    expect(Math.max(...batches.map(({ length }) => length))).toBeLessThanOrEqual(LIMITS.entries);
  }
});

it.each([
  '1.50',
  '100.0',
  '-0.10',
  '1e3',
  '1.0E-2',
  '0.00000012',
  '12345678901234567890',
  '0.1234567890123456789',
  '7',
])('writes the number %s as it was read', (number) => {
  for (const text of [`{"value":${number}}`, `{"value":[${number}]}`]) {
    const { json, write: stringify } = parseExactly(text);
    expect(stringify(json)).toBe(text);
  }
});
