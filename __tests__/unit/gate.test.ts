import { expect, it } from 'vitest';
import { differencesOf } from '../../src/comparer/differences.js';
import { ERROR_CHANGES, SUMMARY_CHANGES } from '../support/message-changes.js';
import { comparisonOf } from '../support/reports.js';

const failing = (more) => [{ test_id: 's-a', result: 'fail', ...more }];
const withError = (message) => failing({ messages: [{ type: 'error', message }] });
const saying = (words) => failing({ result_message: words });

it('gives each change of a message the kind that it has today', async () => {
  const lines = (changes, resultWith) =>
    changes.map(([before, after]) => {
      const [{ kind }] = differencesOf(comparisonOf(resultWith(before), resultWith(after)));
      return `${kind}: ${JSON.stringify([before, after])}\n`;
    });
  const table = [...lines(ERROR_CHANGES, withError), ...lines(SUMMARY_CHANGES, saying)].join('');
  await expect(table).toMatchFileSnapshot('../golden/gate.txt');
});
