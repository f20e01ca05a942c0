import { expect, it } from 'vitest';
import { faultyResourceOf } from '../../../src/diagnosis/evidence/faulty-resource.js';
import { parseIssue } from '../../../src/diagnosis/evidence/issue.js';

const PATIENT = {
  resourceType: 'Patient',
  id: 'p',
  extension: [{ url: 'http://a' }, { url: 'http://b', valueCode: 'second' }],
  name: [{ family: 'One' }, { family: 'Two', given: ['A', 'B'] }],
  contained: [{ resourceType: 'Organization', id: 'o', name: 'Inner' }],
  deceasedBoolean: false,
  gender: 'x',
};
const searchset = (...resources) =>
  JSON.stringify({ resourceType: 'Bundle', entry: resources.map((resource) => ({ resource })) });
const BODY = searchset({ ...PATIENT, id: 'other', gender: 'male' }, PATIENT);

function testWith({ errors = [], summary = '', description }) {
  const result = { messages: errors.map((message) => ({ type: 'error', message })) };
  const gatherer = { exchanges: [{ resourceType: 'Patient' }] };
  const facts = { errors: errors.map((text) => parseIssue(text)), summary: parseIssue(summary) };
  return { ...facts, result, runnable: { description }, group: [gatherer] };
}
const marked = ({ text, markedLines: lines }) =>
  lines && text.split('\n').slice(lines.first - 1, lines.last).join('').replace(/\s+/g, ''); // prettier-ignore

it.each([
  ['Patient.gender', '"gender":"x"'],
  ['Patient.name[1].given[1]', '"B"'],
  ['Patient.name[0].period', '{"family":"One"},'],
  ['Patient.deceased.ofType(boolean)', '"deceasedBoolean":false,'],
  ['Patient.deceased[x]', '"deceasedBoolean":false,'],
  ['Patient.extension[1].value.ofType(code)', '"valueCode":"second"'],
  ["Patient.extension[url='http://b'].value", '"valueCode":"second"'],
  ['Patient.contained[0]/*Organization/o*/.name', '"name":"Inner"'],
  ['Patient', undefined],
])('marks %s', (location, lines) => {
  const resource = faultyResourceOf(testWith({ errors: [`Patient/p: ${location}: Wrong`] }), BODY);
  expect({ label: resource.label, lines: marked(resource) }).toEqual({ label: 'Patient/p', lines });
});

it('keeps the mark of a long resource, and cuts the rest', () => {
  const name = Array.from({ length: 900 }, (_, index) => ({ family: `n${index}`, text: 'x'.repeat(2000) }));
  const test = testWith({ errors: ['Patient/p: Patient.name[700].family: Wrong'] });
  const resource = faultyResourceOf(test, JSON.stringify({ ...PATIENT, name }));
  expect(marked(resource)).toBe('"family":"n700",');
  expect(resource.text.length).toBeLessThan(40_000);
});

it.each(['<html>', '', searchset(), searchset({ ...PATIENT, id: 'q' })])('shows nothing for the reply %j', (body) => {
  expect(faultyResourceOf(testWith({ errors: ['Patient/p: Patient.gender: Wrong'] }), body)).toBeUndefined();
});

it("shows the resource that a kit's own message names", () => {
  const summary = 'Patient/p did not match the search parameters';
  expect(faultyResourceOf(testWith({ summary }), BODY)).toMatchObject({ label: 'Patient/p', error: summary });
});

it('shows a resource that lacks must-support elements, and what the suite says of the slice', () => {
  const test = testWith({
    summary: 'Could not find Patient.extension:race, birthDate in the 2 provided Patient resource(s)',
    description:
      'It looks for:\n\n * Patient.extension:race\n * Patient.extension:race has the url http://race\n * Patient.name',
  });
  expect(faultyResourceOf(test, BODY)).toMatchObject({
    label: 'Patient/other',
    sliceRules: ['Patient.extension:race has the url http://race'],
  });
});
