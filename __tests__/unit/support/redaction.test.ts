import fc from 'fast-check';
import { expect, it } from 'vitest';
import { compare } from '../../../src/comparer/compare.js';
import { proposeExpected } from '../../../src/comparer/propose.js';
import { ScriptLog } from '../../../src/orchestrator/script-log.js';
import { renderCsv } from '../../../src/report/csv.js';
import { renderHtml } from '../../../src/report/html/page.js';
import { renderJunit } from '../../../src/report/junit.js';
import { renderMarkdown, SUMMARY_BYTES } from '../../../src/report/markdown/markdown.js';
import { hideHeader } from '../../../src/support/secrets/by-place.js';
import { isSecretName, mayHoldSecretName } from '../../../src/support/secrets/names.js';
import { Secrets } from '../../../src/support/secrets/secrets.js';
import { reportAttempt } from '../../../src/verdict/redaction.js';
import { reportOf, result, scriptReport } from '../../support/reports.js';

const FIELDS = { messages: true, resultMessage: true };
const hex = (number, width) => number.toString(16).padStart(width, '0');
const eachByte = (char) => [...Buffer.from(char)].map((byte) => `%${hex(byte, 2)}`).join('');
const eachUnit = (char, digits) => char.replace(/[^]/g, (unit) => `\\u${digits(hex(unit.charCodeAt(0), 4))}`);

/** Written apart from the product's table, so that the two check each other. */
const ESCAPES = [
  (char) => char,
  eachByte,
  (char) => eachByte(char).toUpperCase(),
  (char) => eachUnit(char, (digits) => digits),
  (char) => eachUnit(char, (digits) => digits.toUpperCase()),
  (char) => JSON.stringify(char).slice(1, -1),
  (char) => `&#${char.codePointAt(0)};`,
  (char) => `&#x${hex(char.codePointAt(0), 1).toUpperCase()};`,
  (char) => ({ '&': '&amp;', '<': '&lt;', '"': '&quot;', "'": '&apos;', ' ': '+', '/': '\\/' })[char] ?? char,
];
const WRAPPINGS = [(text) => text, encodeURIComponent, (text) => JSON.stringify(text).slice(1, -1)];

const knowing = (value) => {
  const secrets = new Secrets();
  secrets.add(['key'], value);
  return secrets;
};

function outputsWith(text, secrets) {
  const [before, after] = [[result('s-a', 'pass', 'old')], [result('s-a', 'fail', text)]];
  const comparison = compare(before, after, { fields: FIELDS, rules: [], secrets });
  const script = scriptReport('a.yaml', before, after, { cautions: [text], aFieldOfTomorrow: { deep: [text] } });
  const problems = [{ severity: 'error', message: text, hint: text }];
  const steps = [{ session: 's', state: text, action: text, polledMs: 0, matchedMs: 0, endedMs: 0 }];
  const report = reportOf([reportAttempt({ ...script, problems, steps }, secrets)]);
  const printed = [];
  new ScriptLog('a.yaml', (line) => printed.push(line), secrets).write(text);
  return [
    ...[
      JSON.stringify(report),
      renderHtml(report),
      renderJunit(report),
      renderMarkdown(report, { accept: [] }, SUMMARY_BYTES),
    ],
    ...[renderCsv(comparison, undefined, false), proposeExpected(comparison), ...printed],
  ];
}

it('a secret under any mix of escapes reaches no output', () => {
  const escaped = fc.tuple(fc.constantFrom(...'ab41nu%\\&;#+/=\'"< \né😀'), fc.constantFrom(...ESCAPES));
  const property = fc.property(
    fc.array(escaped, { minLength: 1, maxLength: 20 }),
    fc.constantFrom(...WRAPPINGS),
    (chars, wrap) => {
      const secrets = knowing(`QZQ${chars.map(([char]) => char).join('')}ZQZ`);
      const text = wrap(`QZQ${chars.map(([char, escape]) => escape(char)).join('')}ZQZ`);
      expect(secrets.redact(`%${text}\\`)).toBe('%<SECRET:key>\\');
      expect(outputsWith(`saw ${text} there`, secrets).filter((output) => /QZQ|ZQZ/.test(output))).toEqual([]);
    },
  );
  fc.assert(property, { seed: 20, numRuns: 200 });
});

it('a text that keeps almost holding a secret does not make the search go back', () => {
  const text = '\\'.repeat(20_000);
  expect(knowing(`${'\\'.repeat(30)}x`).redact(text)).toBe(text);
});

it.each([
  ['at https://ann:pa%40ss@fhir.test/a', 'at https://<SECRET>@fhir.test/a'],
  ['GET /a?page=2&access_token=abc#top', 'GET /a?page=2&access_token=<SECRET>#top'],
  ['GET /a?api-key=abc&subscription-key=d&key=e', 'GET /a?api-key=<SECRET>&subscription-key=<SECRET>&key=<SECRET>'],
  ['["Authorization: Bearer abcdef"]', '["Authorization: Bearer <SECRET>"]'],
  ['"Authorization": "Basic YTpi=="', '"Authorization": "Basic <SECRET>"'],
  ['sent Bearer a1b2-c3.', 'sent Bearer <SECRET>.'],
  ['Gateway-Subscription-Key: abc', 'Gateway-Subscription-Key: <SECRET>'],
  ['{"id_token": "a.b", "key": "us-core-6"}', '{"id_token": "<SECRET>", "key": "us-core-6"}'],
  ['"{\\"password\\":\\"abc\\"}"', '"{\\"password\\":\\"<SECRET>\\"}"'],
  ['{"data":{"secret_key":"abc"}}', '{"data":{"secret_key":"<SECRET>"}}'],
  [
    '{"access_token"=>"abc", :clientKey=>\'d\'} @password="e"',
    '{"access_token"=>"<SECRET>", :clientKey=>\'<SECRET>\'} @password="<SECRET>"',
  ],
  ['<api_key>abc</api_key> refresh_token: 0a1b2c3d4e', '<api_key><SECRET></api_key> refresh_token: <SECRET>'],
  [`sent Basic ${btoa('app:abc')}`, 'sent Basic <SECRET>'],
  ['GET /back?code=abc&jwt=d, /?state=1&code=e', 'GET /back?code=<SECRET>&jwt=<SECRET> /?state=1&code=<SECRET>'],
  [
    '{"token_url":"http://a.test","token_type":"bearer","public_key":"a"}',
    '{"token_url":"http://a.test","token_type":"bearer","public_key":"a"}',
  ],
  [
    "Basic resource, patient=1&code=1234-5, client_secret: '{inputs.a}'",
    "Basic resource, patient=1&code=1234-5, client_secret: '{inputs.a}'",
  ],
  ['The Bearer token is missing: Bearer realm="a"', 'The Bearer token is missing: Bearer realm="a"'],
  ['GET /Observation?code=1234-5&patient=1', 'GET /Observation?code=1234-5&patient=1'],
])('hides what stands where credentials do: %s', (text, hidden) => {
  expect([new Secrets().redact(text), new Secrets().redact(hidden)]).toEqual([hidden, hidden]);
});

it.each(['https://ann:old@fhir.test', 'https://<SECRET>@fhir.test'])(
  'a baseline with %s matches, and hides no other change',
  (stored) => {
    const matches = (url) =>
      compare([result('a', 'pass', stored)], [result('a', 'pass', url)], { fields: FIELDS, rules: [] }).matched;
    expect(
      ['https://ann:old@fhir.test', 'https://ann:new@fhir.test', 'https://ann:old@other.test'].map(matches),
    ).toEqual([true, true, false]);
  },
);

it.each([
  [
    'subscription_key client_key client_assertion accessToken API-KEY password2 custom_authorization_header private_key_pem',
    true,
  ],
  ['token_url client_assertion_type key_id key public_key id_token_fhir_user author keyword monkey jwks_uri', false],
])('the names %s are of secrets: %s', (names, isSecret) =>
  expect(names.split(' ').filter((name) => isSecretName(name) !== isSecret)).toEqual([]),
);

it('shows the values of harmless headers alone', () => {
  const shown = ['Accept', 'location', 'X-Auth', 'X-Tenant'].map((name) => hideHeader({ name, value: 'a' }).value);
  expect(shown).toEqual(['a', 'a', '<SECRET>', '<SECRET>']);
});

it("the quick test for a secret's name passes over none, however it is spelled", () => {
  const word = fc.constantFrom(
    ...'client api key keys token auth sig jwt password otp value string pem new 2 url'.split(' '),
  );
  const capitalized = (text) => text[0].toUpperCase() + text.slice(1);
  const spelling = fc.constantFrom(
    (words) => words.join('_'),
    (words) => words.join('-').toUpperCase(),
    (words) => words.map(capitalized).join(''),
  );
  const property = fc.property(fc.array(word, { minLength: 1, maxLength: 4 }), spelling, (words, spell) => {
    fc.pre(isSecretName(spell(words), true));
    expect(['', '"', ': ', '>'].map((after) => mayHoldSecretName(spell(words) + after))).not.toContain(false);
  });
  fc.assert(property, { seed: 46, numRuns: 500 });
  expect(mayHoldSecretName('"author": "vital-signs", "authoredOn": "keyboard"')).toBe(false);
});

it('hides the password in a URL, and keeps the rest of the element around it', () => {
  expect(new Secrets().redact('<token_url>https://ann:word@a.example/x</token_url> key')).toBe(
    '<token_url>https://<SECRET>@a.example/x</token_url> key',
  );
});
