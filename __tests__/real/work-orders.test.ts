import { execFile } from 'node:child_process';
import { promisify } from 'node:util';
import { expect, it } from 'vitest';
import { answering, outcome, page } from '../inferno/gateway.js';
import { paste } from '../support/advice.js';
import { useUsCore } from '../support/us-core-case.js';
import { SEARCH_DEFECTS } from '../sweep/search-defects.js';

const usCore = useUsCore();
const NO_SYSTEMS = SEARCH_DEFECTS['token-system']['system|code finds nothing'];
const commandsIn = (order) => [...order.matchAll(/^```sh\n(.*)/gm)].map(([, command]) => command);

it("a work order's requests show the fault, and its command shows the fix", async () => {
  const { project, gateway, record, run } = await usCore.open(['2.7', '2.19']);
  await record([NO_SYSTEMS]);
  const order = project.read('inferno-report/fixes/token-system.md');
  expect(order).toMatch(
    /^# Searching by `system\|code`[^]*can pass: \d+ required[^]*What should come back.*Only the second request finds \w+\/[^]*## Requirements\n\n- `hl7/,
  );

  const [failing, control, quick] = commandsIn(order);
  const found = async (command) => (await promisify(execFile)('sh', ['-c', command])).stdout.includes('"entry"');
  expect([await found(failing), await found(control)]).toEqual([false, true]);

  await gateway.reset();
  const { code, stdout } = await paste(project, quick);
  expect([code, /Chosen tests: (\d+) of \1 pass/.test(stdout)], stdout).toEqual([0, true]);

  await run([NO_SYSTEMS], '--inputs', 'patient_ids: child-example, example');
  expect(project.files(/^inferno-report\/fixes\/token/)).toEqual(['inferno-report/fixes/token-system.md']);
});

it("that of a missing type says what to build, and a server's text stays text", async () => {
  const { project, run } = await usCore.open(['2.14', '2.15']);
  const hostile = outcome(400, '``` @team <img src=x> Bearer PLANTED.token');
  await run([
    answering(({ type }) => type === 'Goal', page(404, 'Not Found')),
    answering(({ query }) => query.has('date'), hostile),
  ]);
  expect(project.read('inferno-report/fixes/absent-type.md')).toMatch(
    /### Goal\n\n- Profile: `\S+us-core-goal`[^]*Goal search by patient[^]*Goal read/,
  );
  const outsideFences = project.read('inferno-report/fixes/refused-date.md').replace(/^```\w+\n[^]*?^```$/gm, '');
  expect(outsideFences).not.toMatch(/@team|<img|PLANTED/);
});
