// The causes as the report lists them, ranked by the required tests that they hold back.
import { narrowed, type Cause } from '../diagnosis/causes/causes.js';
import { groupTitleOf, shortIdOf } from '../diagnosis/causes/need.js';
import type { TestFacts } from '../diagnosis/evidence/suite-tests.js';
import { isOptional } from '../inferno/tree.js';
import { groupBy } from '../support/lists.js';
import { byTestsHeldBack, type ToFix } from './report.js';

function toFixOf({ id, kind, title, members, example, proof }: Cause): ToFix {
  const own = members.filter(({ source }) => !source);
  const byGroup = groupBy(own, ({ test }) => test.runnable?.parent?.id ?? '');
  const placeOf = (test: TestFacts): string =>
    byGroup.get(test.runnable?.parent?.id ?? '')?.length === 1 ? groupTitleOf(test) : (test.runnable?.title ?? test.id);
  const missing = own.flatMap(({ test, need: { elements } }) =>
    elements ? { profile: placeOf(test), test: shortIdOf(test), elements } : [],
  );
  const details = own.flatMap(({ test, need: { detail } }) =>
    detail ? { place: placeOf(test), test: shortIdOf(test), text: detail } : [],
  );
  const optional = members.filter(({ test }) => isOptional(test.runnable)).length;
  return {
    id,
    title,
    kind,
    required: members.length - optional,
    optional,
    tests: members.map(({ test }) => shortIdOf(test)),
    example: { test: shortIdOf(example) },
    proof,
    missing: missing.length > 0 ? missing : undefined,
    details: new Set(details.map(({ text }) => text)).size > 1 ? details : undefined,
  };
}

export const rankCauses = (causes: readonly Cause[]): ToFix[] =>
  causes
    .flatMap((cause) => narrowed(cause, ({ result }) => result.test_id !== undefined))
    .map(toFixOf)
    .sort(byTestsHeldBack);
