import { expect, it } from 'vitest';
import { renderWorkOrder } from '../../../src/report/markdown/work-order.js';
import { fixesOf } from '../../../src/report/summary/to-fix.js';
import { reportOf, scriptReport } from '../../support/reports.js';

const listed = (shortId, more) => ({
  id: `s-${shortId.replace('.', '-')}`,
  shortId,
  title: 'Title',
  result: 'fail',
  optional: false,
  ...more,
});

/** For a cause with one test in each group. The first of them got `reply`. */
function workOrderOf(groups, reply = {}) {
  const tests = groups.map((_, index) => listed(`${index + 1}.01`));
  const results = [...groups.map((group, index) => listed(`${index + 1}`, { isGroup: true, ...group })), ...tests];
  const body = JSON.stringify(reply, null, 2);
  const exchange = { id: 'r', verb: 'GET', url: 'http://a/Goal', status: 200, request: { headers: [] } };
  const failingTests = [{ ...tests[0], requestId: 'r', exchanges: [{ ...exchange, reply: { headers: [], body } }] }];
  const fix = { id: 'it', title: 'It', required: 1, optional: 0, tests: tests.map(({ shortId }) => shortId) };
  const session = { results, failingTests, toFix: [{ ...fix, example: { test: '1.01' } }] };
  const report = reportOf([scriptReport('a.yaml', [], [], session)]);
  return renderWorkOrder(fixesOf(report)[0], report);
}

const alone = (requestCount) => ({ runsAlone: true, requestCount });

it.each([
  [[alone(90), alone(7), alone(30)], 'a.yaml --only 2.01'],
  [[{ runsAlone: false }, alone(90)], 'a.yaml --only 2.01'],
  [[{ runsAlone: true }, { runsAlone: true }], 'a.yaml --only 1.01'],
  [[{ runsAlone: false }], 'a.yaml'],
])('for the groups %j, the first command runs %s', (groups, words) => {
  expect(/^inferno-regression run (.*)/m.exec(workOrderOf(groups))[1]).toBe(words);
});

const text = { div: `<div>${'Narrative. '.repeat(200)}</div>` };

it("lists a long Bundle's own resources, wherever their ids stand, and not those that they contain", () => {
  const goal = (id) => ({
    resource: { resourceType: 'Goal', text, contained: [{ resourceType: 'Medication', id: 'm' }], id },
  });
  const order = workOrderOf([alone(1)], { resourceType: 'Bundle', entry: [goal('a'), goal('b')] });
  expect(/A Bundle with (.*)/.exec(order)[1]).toBe('Goal/a, Goal/b');
});

it("shows a resource's elements, though its narrative is long", () => {
  expect(workOrderOf([alone(1)], { resourceType: 'Goal', text, lifecycleStatus: 'active' })).toContain(
    '"lifecycleStatus"',
  );
});
