// A suite that is chained as the Bulk Data kit's is: discovery, a token that replaces an input, an export, and its files.
import { once } from 'node:events';
import { expect, it, onTestFinished } from 'vitest';
import { commandsForTopGroups, paste } from '../support/advice.js';
import { freePort, sendJson, serve } from '../support/http.js';
import { Project } from '../support/project.js';
import { oneRun, SCRIPT } from '../support/scripts.js';
import { forTest } from '../support/servers.js';
import { rubyEnv } from './ruby.js';
import { FILES } from './small-kit.js';

const SUITE = `class Export < Inferno::TestSuite
  id :export
  input :url
  def self.step(title, &body) = group(title:) { test(title:, &body) }

  step('Discovery') do
    output :token_url
    run { get "#{url}/discovery"; output token_url: JSON.parse(response[:body])['token_endpoint'] }
  end
  step('Token') do
    input :token_url, :login
    output :login
    run { post token_url, body: login; output login: JSON.parse(response[:body])['access_token'] }
  end
  step('Export') do
    input :login
    makes_request :export
    run { get "#{url}/export", name: :export, headers: { authorization: "Bearer #{login}" }; assert_response_status 200 }
  end
  step('Files') do
    uses_request :export
    run { get JSON.parse(response[:body])['output']; assert_response_status 200 }
  end
  step('Cancel') do
    input :login
    run { delete "#{url}/cancel", headers: { authorization: "Bearer #{login}" }; assert_response_status 200 }
  end
end
`;

it('the command for each top group is green on a sound server, and runs only the groups that it needs', async () => {
  let asked = [];
  const server = await forTest(
    serve(({ url, headers }, response) => {
      asked.push(url);
      const isRefused = ['/export', '/cancel'].includes(url) && headers.authorization !== 'Bearer granted-1';
      const reply = { token_endpoint: `${server.url}/token`, access_token: 'granted-1', output: `${server.url}/file` };
      sendJson(response, isRefused ? 401 : 200, reply);
    }),
  );
  const { PATH, BUNDLE_PATH } = rubyEnv();
  const env = { PATH, BUNDLE_PATH, INFERNO_BASE_URL: `http://localhost:${await freePort()}` };
  const kit = new Project({ ...FILES, 'lib/suites.rb': SUITE }, env);
  const serving = kit.start('serve', '--kit', '.', '--kit-services', 'none');
  onTestFinished(() => (serving.child.kill(), serving.ended));
  await once(serving.child.stdout, 'data');

  const script = oneRun('export', 'suite', { url: server.url, login: 'client', token_url: 'unknown' });
  const project = new Project({ [SCRIPT]: script }, env);
  const { report, text } = await project.run('--update-expected');
  expect(report.scripts[0].sessions[0].counts, text).toEqual({ pass: 5 });

  const requestsOf = {};
  for (const command of commandsForTopGroups(report)) {
    asked = [];
    const { code, stdout } = await paste(project, command);
    expect([code, stdout]).toEqual([0, expect.stringContaining('Chosen tests: 1 of 1 pass')]);
    requestsOf[/--only (\S+)/.exec(command)[1]] = asked.join(' ');
  }
  // The group of the files reads another group's request, so its command is the whole script's.
  expect(requestsOf).toEqual({
    1.01: '/discovery',
    2.01: '/discovery /token',
    3.01: '/discovery /token /export',
    5.01: '/discovery /token /cancel',
  });
});
