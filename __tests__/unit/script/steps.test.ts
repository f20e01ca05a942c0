import { expect, it } from 'vitest';
import { parseScript } from '../../../src/script/parse-script.js';
import { resumeOf } from '../../../src/cli/authoring/resume.js';
import { linksFor, linksIn } from '../../../src/inferno/wait-links.js';
import { tokensIn } from '../../../src/script/template.js';
import { isError } from '../../../src/support/problem.js';

const MESSAGE = `Choose one:

      * [Access was **granted**](http://localhost:4567/resume?ok=true&s=a%20b)
      * [Access was denied](http://localhost:4567/resume?ok=false), or see <http://localhost/help>.

  Requests go to \`http://localhost/fhir\`, as a.example says.`;

it.each([
  ['GRANTED', ['http://localhost:4567/resume?ok=true&s=a%20b']],
  ['false', ['http://localhost:4567/resume?ok=false']],
  ['3', ['http://localhost/help']],
  ['4', []],
  ['fhir', []],
  ['access', [expect.any(String), expect.any(String)]],
])('{wait_links.%s} finds its links', async (word, urls) => {
  expect(linksFor(word, await linksIn(MESSAGE))).toEqual(urls);
});

it.each([
  ['{inputs.session_id}', [{ kind: 'session_id', session: 'inputs' }]],
  ['{"a": {server.session_data.auth.kid}}', [{ kind: 'session_data', session: 'server', name: 'auth.kid' }]],
  ['ruby -e "#{inputs.first}"; node -e "${inputs.length}"', []],
])('reads the tokens of %s', (text, tokens) => {
  expect(tokensIn(text)).toMatchObject(tokens);
});

it.each([
  ['http: { url: "http://a", expect_staus: 200 }', 'unknown key "expect_staus"'],
  ['http: { method: POST }', 'http needs the key "url"'],
  ['http: [{ url: "http://a", expect_status: ok }]', 'expect_status must be a status'],
  ['http: {wait_links.yes}', 'a token is read as a mapping'],
  ['http: []', 'http is empty'],
  ['browser: [{ open: "file:///a" }]', 'browser needs a URL that starts with http'],
  ['browser: [{ clik: Go }]', 'unknown key "clik"'],
  ['browser: [{ expect: }]', 'expect is empty'],
  ['browser: { click: Go }', 'browser must be a list'],
  ['action: NOOP, delay: soon', 'delay must be a number of seconds'],
])('check refuses %s', (action, words) => {
  const text = `sessions: [{ suite: s }]\nsteps: [{ status: waiting, last_completed: 1.01, ${action} }]`;
  const errors = parseScript(text, '/a.yaml').problems.filter(isError);
  expect(errors.map(({ message }) => message).join()).toContain(words);
});

it.each([
  ['pass', [], [], '{wait_links.1}'],
  ['fail', [], [], '{wait_links.2}'],
  ['pass', [], [{ verb: 'get', url: 'http://i/custom/s/resume_pass?id=7' }], '{wait_links.resume_pass}'],
  [
    'pass',
    [{ name: 'auth_url', value: 'http://as/a' }],
    [{ verb: 'get', url: 'http://i/custom/s/back?code=1' }],
    '{wait_outputs.auth_url}',
  ],
])('record finds the link of a wait that ended as %s: %#', (status, outputs, received, token) => {
  expect(resumeOf({ result: { result: status, outputs }, received }, 's').visits).toEqual([token]);
});
