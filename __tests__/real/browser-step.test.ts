import { chmodSync, readFileSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { logIn, PASSWORD, startPortal } from '../inferno/portal.js';
import { findChromium } from '../support/chromium.js';
import { serve } from '../support/http.js';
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

describe('a login page as it is:', { tags: 'weekly' }, () => {
  /** In the page, `go()` ends the wait. */
  async function visit(html, gestures, timeout = 60) {
    const server = await forTest(
      serve((request, response) => {
        const go = `<script>const go = () => (location = new URLSearchParams(location.search).get('back'))</script>`;
        response.writeHead(200, { 'content-type': 'text/html; charset=utf-8' }).end(go + html);
      }),
    );
    const browser = [{ open: `${server.url}/?back={wait_outputs.confirm_url}` }, ...gestures];
    return inferno.project({ [SCRIPT]: offer('', { browser, timeout }) }).run('--update-expected');
  }

  it.each([
    [
      'a redirect that takes longer than a loop would',
      '<button onclick="setTimeout(go, 4500)">Approve</button>',
      [{ click: 'Approve' }],
    ],
    [
      'a heading with the words of the button',
      '<h1>Sign in</h1><button onclick="go()">Sign In</button>',
      [{ click: 'Sign in' }],
    ],
    [
      'a refusal beside a longer consent',
      '<button>Don’t allow</button><button onclick="go()">Allow access</button>',
      [{ click: 'Allow' }],
    ],
    ['text that only a script makes clickable', '<p>Ada</p><script>document.onclick = go</script>', [{ click: 'Ada' }]],
    [
      'a box that is hidden behind its label',
      '<label><input id="box" type="checkbox" checked hidden> patient/Goal.rs</label><button onclick="box.checked || go()">Approve</button>',
      [{ uncheck: 'patient/Goal.rs' }, { click: 'Approve' }],
    ],
    [
      'an optional consent that is shown',
      '<button onclick="go()">Approve</button>',
      [{ click: 'Approve', optional: true }],
    ],
    ['an optional consent that is left out', '<script>go()</script>', [{ click: 'Approve', optional: true }]],
    [
      'an optional page before one that is not',
      '<button onclick="go()">Approve</button>',
      [{ click: 'Remind me later', optional: true }, { click: 'Approve' }],
    ],
  ])('%s', async (_, html, gestures) => {
    const { outcomes, text } = await visit(html, gestures);
    expect(outcomes, text).toEqual(['updated']);
  });

  it('"Allow" never presses "Don\'t allow"', async () => {
    const { messages } = await visit(
      '<button onclick="go()">Don\'t allow</button><button>Accept</button>',
      [{ click: 'Allow' }],
      3,
    );
    expect(messages).toMatch(/could not click "Allow"[^]*Buttons and links: "Don't allow", "Accept"/);
  });

  it('a wait that does not end shows the page and a screenshot', async () => {
    const { messages, script: ran } = await visit(
      '<button onclick="this.outerText = \'Wrong password\'">Sign in</button>',
      [{ click: 'Sign in' }],
      3,
    );
    expect([messages, ran.screenshots.length]).toEqual([
      expect.stringMatching(/did not end[^]*It reads: Wrong password/),
      1,
    ]);
  });
});
