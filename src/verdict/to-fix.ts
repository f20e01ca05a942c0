// The causes as the report lists them, ranked by the required tests that they hold back.
import { narrowed, type Cause, type Member } from '../diagnosis/causes/causes.js';
import { groupTitleOf, shortIdOf } from '../diagnosis/causes/need.js';
import { profilesNamedIn } from '../diagnosis/evidence/services.js';
import type { TestFacts } from '../diagnosis/evidence/suite-tests.js';
import { isOptional } from '../inferno/tree.js';
import { groupBy } from '../support/lists.js';
import { byTestsHeldBack, type ToFix } from './report.js';

function absentTypesIn(members: readonly Member[]): ToFix['absentTypes'] {
  const byType = groupBy(
    members.filter(({ need }) => need.absentType),
    ({ need }) => need.absentType ?? '',
  );
  const types = [...byType].map(([type, alike]) => {
    const tests = alike.map(({ test }) => test).filter(({ runnable }) => runnable?.title.includes(type));
    const profiles = tests.flatMap(({ runnable }) => profilesNamedIn(runnable?.description ?? ''));
    return { type, tests: tests.map(shortIdOf), profiles: [...new Set(profiles)] };
  });
  return types.length > 0 ? types : undefined;
}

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
    absentTypes: absentTypesIn(members),
    missing: missing.length > 0 ? missing : undefined,
    details: new Set(details.map(({ text }) => text)).size > 1 ? details : undefined,
  };
}

export const rankCauses = (causes: readonly Cause[]): ToFix[] =>
  causes
    .flatMap((cause) => narrowed(cause, ({ result }) => result.test_id !== undefined))
    .map(toFixOf)
    .sort(byTestsHeldBack);
