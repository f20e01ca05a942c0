import { expect, it } from 'vitest';
import { withProviders } from '../../../src/inferno/prerequisites.js';
import { SuiteTree } from '../../../src/inferno/tree.js';

const group = (id, inputs, outputs) => {
  const named = (names) => names.map((name) => ({ name }));
  return { id, tests: [{ id: `${id}-test`, inputs: named(inputs), outputs: named(outputs) }] };
};
const tree = new SuiteTree({
  id: 'bulk',
  test_groups: [
    group('discovery', ['url'], ['token_url']),
    group('token', ['token_url'], ['token']),
    group('export', ['token'], ['manifest']),
    group('cancel', ['token'], []),
    group('renew', [], ['token']),
  ],
});

it.each([
  ['discovery', ['discovery']],
  ['cancel', ['discovery', 'token', 'cancel']],
  ['renew', ['renew']],
])('%s runs with %j', (id, ids) => {
  expect(withProviders([tree.byId(id)], tree.root).map((runnable) => runnable.id)).toEqual(ids);
});
