import { parse } from 'csv-parse/sync';
import fc from 'fast-check';
import MarkdownIt from 'markdown-it';
import { SaxesParser } from 'saxes';
import { describe, expect, it } from 'vitest';
import { renderCsv } from '../../../src/report/csv.js';
import { renderJunit } from '../../../src/report/junit.js';
import { COMMENT_BYTES, renderMarkdown, SUMMARY_BYTES } from '../../../src/report/markdown/markdown.js';
import { inert, inertJson } from '../../../src/support/log-text.js';
import { commandsIn } from '../../github/runner.js';
import { comparisonOf, reportFullOf, reportOf, result, scriptReport } from '../../support/reports.js';

const LINKS = { artifact: { name: 'report', url: 'http://github.localhost/a/1' }, accept: ['accept'] };
const range = (length, make) => Array.from({ length }, (_, index) => make(index));
const comment = (report) => renderMarkdown(report, LINKS, COMMENT_BYTES);
const toHtml = (markdown) => new MarkdownIt({ html: true, linkify: false }).render(markdown);

const fragments = [
  '|',
  '\\',
  '\n',
  '\r',
  '\n\n',
  '```',
  '~~~',
  '`',
  '*',
  '_',
  '# ',
  '@someone',
  '#12',
  '<script>',
  '</table>',
  '<!--',
  ']]>',
  '[a](b)',
  '![a](b)',
  '&amp;',
  '"',
  "'",
  '::error::',
  '##[error]',
  '\x1b[0m',
  '\0',
  '\u200b',
  '\ud800',
  '\uffff',
  '=1+1',
  '-',
  '    ',
  'word',
];
const hostile = fc.array(fc.constantFrom(...fragments), { minLength: 1, maxLength: 8 }).map((parts) => parts.join(''));
const always = (check) => fc.assert(fc.property(hostile, check), { seed: 4, numRuns: 400 });

describe('hostile text', () => {
  it('changes no Markdown structure, and mentions nobody', () => {
    const tags = (text) =>
      toHtml(comment(reportFullOf(`x${text}x`)))
        .replace(/<\/?(del|ins)>/g, '')
        .match(/<\/?[!\w]+/g);
    always((text) => {
      expect(tags(text)).toEqual(tags('plain'));
      expect(toHtml(comment(reportFullOf(text))).replace(/<pre>[^]*?<\/pre>/g, '')).not.toMatch(/@someone|#12/);
    });
  });

  it('spoils no XML', () => {
    always((text) => {
      const names = [];
      const parser = new SaxesParser();
      parser.on('opentag', ({ name }) => names.push(name));
      parser.write(renderJunit(reportFullOf(text))).close();
      expect(names).toEqual(['testsuites', 'testsuite', 'testcase', 'failure', 'testcase', 'error']);
    });
  });

  it('becomes no formula, and no workflow command', () => {
    always((text) => {
      const side = (status) => [
        { test_id: text, result: status, result_message: text, messages: [{ type: text, message: text + status }] },
      ];
      const rows = parse(renderCsv(comparisonOf(side('pass'), side(text)), undefined, true), {
        record_delimiter: '\n',
      });
      expect([rows.length, rows.flat().filter((cell) => /^\s*[=+@-]/.test(cell))]).toEqual([2, []]);
      expect(commandsIn(inert(text) + '\n' + inertJson({ [text]: text }))).toEqual([]);
      expect(JSON.parse(inertJson(text))).toBe(text);
    });
  });

  it('leaves a placeholder visible, in a URL too', () => {
    const report = reportOf([
      scriptReport(
        'a',
        [result('t', 'pass', 'old http://host/<UUID>')],
        [result('t', 'pass', 'new http://host/<UUID>')],
      ),
    ]);
    expect(new MarkdownIt({ html: true, linkify: true }).render(comment(report))).toContain(
      '<del>old</del><ins>new</ins> http://host/&lt;UUID&gt;',
    );
    expect(renderJunit(report)).toContain('&lt;UUID&gt;');
  });
});

describe('the summary', () => {
  it('gives the same change on 200 tests one line, and puts the regression first', () => {
    const side = (version) =>
      range(200, (index) => result(`t${index}`, 'pass', `Item ${index} follows guide ${version}.`));
    const actual = [...side('2.0'), result('last', 'fail')];
    actual[5].messages.push({ type: 'warning', message: 'One more.' });
    const rows = comment(reportOf([scriptReport('a.yaml', [...side('1.0'), result('last', 'pass')], actual)])).match(
      /^\| \S+ (regression|drift).*/gmu,
    );
    expect(rows).toEqual([
      '| 🔴 regression | last | **pass → fail** |',
      '| ⚪ drift | 200 tests: t0; t1, t2, t3, t4, … | message: info: Item 0 follows guide <del>1.0</del><ins>2.0</ins>. |',
      '| ⚪ drift | t5 | new message: <ins>warning: One more.</ins> |',
    ]);
  });

  it.each([
    ['a b', 'a\u00a0b', 'a<del>·</del><ins>\\u00a0</ins>b'],
    ['ab', 'ab\u200b', 'ab<ins>\\u200b</ins>'],
    ['é', 'e\u0301', '<del>\\u00e9</del><ins>e\\u0301</ins>'],
  ])('shows a change that the eye would miss: %#', (before, after, shown) => {
    expect(
      toHtml(comment(reportOf([scriptReport('a', [result('t', 'pass', before)], [result('t', 'pass', after)])]))),
    ).toContain(shown);
  });

  it.each([COMMENT_BYTES, SUMMARY_BYTES])(
    'fits 500 scripts and 10,000 differences in %d bytes, failures first, and counts what is left out',
    (bytes) => {
      const scripts = range(500, (index) => {
        const side = (status) =>
          range(25, (test) => result(`t${test}`, status, `${status}${index}x${test} ${'東'.repeat(60)}`));
        return scriptReport(`execution_scripts/${index}.yaml`, side('pass'), side(index < 100 ? 'pass' : 'fail'));
      });
      const markdown = renderMarkdown(reportOf(scripts), LINKS, bytes);
      const count = (pattern) => markdown.match(pattern)?.length ?? 0;
      const [, rows, differences] =
        /Left out to fit: (\d+) script rows, (\d+) differences\.\*\* All of it is in report\.html, in the artifact \[report\]/
          .exec(markdown)
          .map(Number);
      expect(Buffer.byteLength(markdown)).toBeLessThanOrEqual(bytes);
      expect(Buffer.byteLength(markdown)).toBeGreaterThan(bytes * 0.95);
      expect([
        rows + count(/^\| execution_scripts.* \|$/gm),
        differences + count(/^\| 🔴 .* \|$/gmu),
        count(/✅ passed/g),
      ]).toEqual([500, 10_000, 0]);
      expect(count(/^\| 🔴/gmu)).toBeGreaterThan(50);
    },
  );
});
