// Inputs on which the cost once grew faster than the input.
import { randomUUID } from 'node:crypto';
import { causesOf } from '../../src/diagnosis/causes/causes.js';
import { evidenceOf } from '../../src/diagnosis/evidence/evidence.js';
import { SuiteTree } from '../../src/inferno/tree.js';
import { Secrets } from '../../src/support/secrets/secrets.js';
import { atMost, clocked, medians } from './measure.js';

const TREE = new SuiteTree({ id: 's', tests: Array.from({ length: 100 }, (_, index) => ({ id: `s-${index}` })) });
const failing = (index, more) => ({
  id: `${index}`,
  test_id: `s-${index}`,
  result: 'fail',
  created_at: '2027-01-01',
  ...more,
});
const diagnosing = (results) => clocked(() => causesOf(evidenceOf(results, TREE), TREE));

export async function growth() {
  const requests = (count) =>
    Array.from({ length: count }, (_, n) => ({
      verb: 'get',
      url: `http://a.test/Goal?patient=${n}`,
      status: n % 2 ? 200 : 400,
    }));
  const saying = (filler) =>
    Array.from({ length: 100 }, (_, index) =>
      failing(index, { result_message: `Broke ${index}${filler.repeat(1000)}here` }),
    );
  const redacting = (cookies) => {
    const secrets = new Secrets();
    for (let count = 0; count < cookies; count++) secrets.add(['cookie'], randomUUID());
    const texts = Array.from({ length: 50_000 }, (_, n) => `GET http://a.test/Goal?patient=${n}&code=a%7Cb`);
    return clocked(() => texts.map((text) => secrets.redact(text)));
  };
  const { few, many, words, blanks, one, hundred } = await medians({
    few: diagnosing([failing(0, { requests: requests(1500) })]),
    many: diagnosing([failing(0, { requests: requests(6000) })]),
    words: diagnosing(saying(' a')),
    blanks: diagnosing(saying(' \n')),
    one: redacting(1),
    hundred: redacting(100),
  });
  return [
    atMost('A failing test with 6,000 requests, against 1,500', many.rounds.ms, few.rounds.ms, 6),
    atMost('Messages with 1,000 blank lines, against 1,000 words', blanks.rounds.ms, words.rounds.ms, 1.5),
    atMost('Redacting with 100 cookies known, against one', hundred.rounds.ms, one.rounds.ms, 2),
  ];
}
