import { chmodSync, readFileSync } from 'node:fs';
import { expect, it } from 'vitest';
import { logIn, PASSWORD, startPortal } from '../inferno/portal.js';
import { findChromium } from '../support/chromium.js';
import { Project } from '../support/project.js';
import { offer, SCRIPT } from '../support/scripts.js';
import { forTest, useInferno } from '../support/servers.js';

const inferno = useInferno();

const linkTo = ({ url }) => `${url}/authorize?scope=read+write&redirect_uri={wait_outputs.confirm_url}`;
const withPassword = (password) => [
  '--update-expected',
  '--allow-commands',
  'never',
  '--secret-inputs',
  `portal_password: ${password}`,
];

it('logs in and consents on pages that JavaScript draws, with one browser and cookies for each script', async () => {
  const portal = await forTest(startPortal());
  const machine = new Project({ chrome: `#!/bin/sh\necho >> "$0.starts"\nexec ${findChromium()} "$@"\n` });
  chmodSync(machine.path('chrome'), 0o755);
  const steps = offer('', {
    browser: logIn(linkTo(portal), [{ uncheck: ['write'] }, { expect: 'share your record' }]),
  });
  const project = inferno.project(
    { [SCRIPT]: steps, 'execution_scripts/b.yaml': steps },
    { CHROME_PATH: machine.path('chrome') },
  );

  const { outcomes, report, text } = await project.run(...withPassword(PASSWORD));
  expect([outcomes, report.problems], text).toEqual([['updated', 'updated'], []]);
  expect([portal.logins, portal.grants]).toMatchObject([
    ['alice', 'alice'],
    Array(2).fill({ patient: 'example', scope: 'read' }),
  ]);
  // A user other than root may need a second start, without the sandbox.
  expect(machine.read('chrome.starts').length).toBeLessThanOrEqual(process.getuid() === 0 ? 1 : 2);
});

it('names the line and what the page has, with a screenshot that is the same for any secret', async () => {
  const portal = await forTest(startPortal());
  const browser = [...logIn(linkTo(portal)).slice(0, 3), { expect: 'is not the password' }, { click: 'Approve' }];
  const failWith = async (password) => {
    const project = inferno.project({ [SCRIPT]: offer('', { browser, timeout: 8 }) });
    const { script: ran, messages, text } = await project.run(...withPassword(password));
    expect(ran.problems).toMatchObject([{ source: expect.stringContaining('click: Approve') }]);
    expect(messages).toMatch(
      /could not click "Approve"[^]*Labels: "Username", "Password"\nButtons and links: "Sign in"/,
    );
    expect(text + project.read('inferno-report/report.html')).not.toContain(password);
    return readFileSync(project.path(`inferno-report/${ran.screenshots[0]}`));
  };
  const [one, other] = await Promise.all(['first-wrong-guess', 'another-much-longer-guess'].map(failWith));
  expect([one.subarray(1, 4).toString(), one.equals(other)]).toEqual(['PNG', true]);
});

it('opens only http and https pages', async () => {
  const project = inferno.project({
    [SCRIPT]: offer('data:text/html,hello', { browser: [{ open: '{wait_outputs.offer}' }] }),
  });
  expect((await project.run()).messages).toContain('it is not an http or https URL');
});

it('without a browser, check and the run say what to install', async () => {
  const project = inferno.project({ [SCRIPT]: offer('', { browser: [{ click: 'Go' }] }) }, { CHROME_PATH: '/nowhere' });
  expect((await project.cli('check')).stdout).toContain('Install Google Chrome or Chromium');
  expect(await project.run()).toMatchObject({
    outcomes: ['invalid'],
    messages: expect.stringContaining('Install Google Chrome'),
  });
});
