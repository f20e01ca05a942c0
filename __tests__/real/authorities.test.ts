// Inferno gets the machine's authorities as a folder, and trusts exactly what it did with the file.
import { execFileSync } from 'node:child_process';
import { beforeAll, expect, it } from 'vitest';
import { startMedplum } from '../inferno/medplum.js';
import { US_CORE, usCoreGuide } from '../inferno/us-core.js';
import { startValidator } from '../inferno/validator.js';
import { newAuthority } from '../support/authority.js';
import { freePort, serve } from '../support/http.js';
import { Project } from '../support/project.js';
import { EXPECTED, oneRun, SCRIPT, WITH_COMMANDS } from '../support/scripts.js';
import { forTest } from '../support/servers.js';
import { rubyEnv, runRuby } from './ruby.js';
import { useKit } from './small-kit.js';

const { project: kit, outcomeOf } = useKit();
const [first, namesake, inFolder, hidden] = [newAuthority(), newAuthority(), newAuthority('other'), newAuthority()];
const BROKEN = '-----BEGIN CERTIFICATE-----\nbm90IGEgY2VydGlmaWNhdGU=\n-----END CERTIFICATE-----\n';
const openssl = (input, ...words) => execFileSync('openssl', words, { input });
const servers = {};

beforeAll(async () => {
  const certificates = {
    first: first.issue(),
    namesake: namesake.issue(),
    inFolder: inFolder.issue(),
    hidden: hidden.issue(),
    unknown: newAuthority('unknown').issue(),
    expired: first.issueExpired(),
    misnamed: first.issue('DNS:elsewhere.localhost'),
  };
  for (const [name, tls] of Object.entries(certificates))
    servers[name] = await serve((_, response) => response.end(), 0, tls);
  return () => Promise.all(Object.values(servers).map(({ close }) => close()));
});

it.each([
  [
    'two authorities of one name',
    `# Ours\n${first.pem}${namesake.pem}`.replaceAll('\n', '\r\n'),
    true,
    'first namesake inFolder',
  ],
  ['a broken entry', first.pem + BROKEN + namesake.pem, false, 'inFolder hidden'],
  [
    'an entry that is not to be trusted',
    namesake.pem + openssl(first.pem, 'x509', '-addreject', 'serverAuth'),
    false,
    'namesake inFolder',
  ],
  ['DER', openssl(first.pem, 'x509', '-outform', 'DER'), false, 'inFolder hidden'],
  ['nothing', '', false, 'inFolder hidden'],
  ['no place for the folder', first.pem, false, 'first inFolder', 'own.pem/folder'],
])("with the user's own folder, and a file with %s", async (_, file, moved, names, folder = 'new') => {
  const { path } = new Project({ 'own.pem': file, 'own/a.pem': inFolder.pem, 'own/b.pem': hidden.pem });
  execFileSync('openssl', ['rehash', path('own')]);
  const urls = Object.values(servers).map(({ url }) => url);
  const trusted = Object.keys(servers).map((name) => names.split(' ').includes(name));
  expect(await runRuby('trusted.rb', path(folder), path('own.pem'), path('own'), ...urls)).toEqual({
    before: trusted,
    after: trusted,
    moved,
  });
});

it("a kit's tests get the folder, and a script's commands the file", async () => {
  const { path } = new Project({ 'own.pem': first.pem + inFolder.pem });
  const work = `pass "#{RestClient.get('${servers.first.url}').code} #{File.basename(File.dirname(ENV['SSL_CERT_FILE']))}"`;
  const files = {
    'lib/suites.rb': `class Own < Inferno::TestSuite; id :own; group(title: 'G') { test(title: 'T') { run { ${work} } } }; end`,
    [SCRIPT]: undefined,
    [WITH_COMMANDS]: { setup: [{ command: `test "$SSL_CERT_FILE" = ${path('own.pem')}` }], ...oneRun('own', '1') },
  };
  const { code, log } = await outcomeOf(files, {}, { SSL_CERT_FILE: path('own.pem') });
  expect([code, kit.json(EXPECTED.replace('a_', 'a_with_commands_'))[0].result_message], log).toEqual([
    0,
    '200 authorities',
  ]);
});

it(
  "US Core's TLS test passes, also with ca-certificate beside a file that has a broken entry",
  { tags: 'weekly' },
  async () => {
    const { url } = await forTest(startMedplum(usCoreGuide(rubyEnv()), 0, { tls: first.issue() }));
    const project = new Project({
      [SCRIPT]: oneRun('us_core_v610', '2.1', { url }),
      'ca.pem': first.pem,
      'broken.pem': BROKEN,
    });
    const [{ PATH, BUNDLE_PATH }, validator] = [rubyEnv(), await forTest(startValidator())];
    const run = async (file, ...flags) => {
      project.env = {
        PATH,
        BUNDLE_PATH,
        FHIR_RESOURCE_VALIDATOR_URL: validator.url,
        SSL_CERT_FILE: project.path(file),
      };
      return project.run(
        '--kit',
        US_CORE,
        '--kit-services',
        'none',
        '-I',
        `http://localhost:${await freePort()}`,
        ...flags,
      );
    };
    const { results } = (await run('ca.pem')).script.sessions[0];
    expect(results.find(({ title }) => title.includes('transport layer security')).result).toBe('pass');
    const { outcomes, text } = await run('broken.pem', '--ca-certificate', 'ca.pem');
    expect(outcomes, text).toEqual(['passed']);
  },
);
