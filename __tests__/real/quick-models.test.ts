// Our reader of FHIR JSON, held against fhir_models itself.
import fc from 'fast-check';
import { beforeAll, expect, it } from 'vitest';
import { usCoreGuide } from '../inferno/us-core.js';
import { Project } from '../support/project.js';
import { rubyEnv, runRuby } from './ruby.js';

const seed = Number(process.env.SEED ?? 20_261);
let examples;

beforeAll(() => {
  ({ examples } = usCoreGuide(rubyEnv()));
});

/** Gives how many of the texts we read ourselves. `kit` is Ruby code that is loaded first. */
async function expectSameObjects(texts, kit = '') {
  const project = new Project({ 'texts.json': texts, 'kit.rb': kit });
  const answers = await runRuby('read-models.rb', project.path('texts.json'), project.path('kit.rb'));
  expect(answers).toHaveLength(texts.length);
  answers.forEach(({ ours, theirs }, index) => expect(ours, texts[index]).toEqual(theirs));
  return answers.filter(({ isQuick }) => isQuick).length;
}

const asTexts = (resources) => resources.map((resource) => JSON.stringify(resource));

/** Each value in it, as its holder and its key. */
const placesIn = (holder) =>
  holder !== null && typeof holder === 'object'
    ? Object.keys(holder).flatMap((key) => [[holder, key], ...placesIn(holder[key])])
    : [];

it("builds the guide's examples itself, alone and in a bundle", async () => {
  const bundle = { resourceType: 'Bundle', type: 'searchset', entry: examples.map((resource) => ({ resource })) };
  const texts = asTexts([...examples, bundle]);
  expect(await expectSameObjects(texts)).toBe(texts.length);
});

it('gives what the library gives for damaged resources', async () => {
  const odd = [null, '', ' true', '1.50', 'text', 0, 2.5, false, [], [null], [[]], [{}], {}, { id: null }, { id: {} }];
  const types = ['Patient', 'Coding', 'Model', 'String', 'Nothing', 'R5::Patient', 'STU3::Patient', false, 7];
  const damage = fc.oneof(
    fc.constantFrom(...odd).map((value) => () => structuredClone(value)),
    fc.constantFrom(...types).map((resourceType) => (value) => ({ ...value, resourceType })),
    fc.constantFrom(
      (value) => [value],
      (value) => value?.[0],
      (value) => JSON.stringify(value),
    ),
  );
  const damaged = fc
    .tuple(fc.constantFrom(...examples), fc.array(fc.tuple(fc.nat(), damage), { minLength: 1, maxLength: 3 }))
    .map(([example, harms]) => {
      const resource = structuredClone(example);
      for (const [number, harm] of harms) {
        const places = placesIn(resource);
        const [holder, key] = places[number % places.length];
        holder[key] = harm(holder[key]);
      }
      return resource;
    });
  const texts = asTexts(fc.sample(damaged, { seed, numRuns: 2000, unbiased: true }));
  const quick = await expectSameObjects(texts);
  expect([quick > 300, texts.length - quick > 300], `${quick}`).toEqual([true, true]);
});

it('leaves to the library what is no resource in JSON', async () => {
  const xml = '<Patient xmlns="http://hl7.org/fhir"><id value="a"/></Patient>';
  const texts = ['', '{', '{}', '[]', 'null', '7', '"resourceType"', '{"resourceType":"Nothing"}', xml];
  expect(await expectSameObjects(texts)).toBe(0);
});

it.each([
  ['every model', 'FHIR::Model.prepend(Module.new { def initialize(*) = super.then { @seen = true } })'],
  ['one type', 'class FHIR::Coding; def from_hash(hash) = super(hash.except("display")); end'],
  ['a value', 'module FHIR::Hashable; def convert_primitive(value, _) = value.to_s.upcase; end'],
  ['JSON', 'module FHIR::ClassJson; def from_json(_) = FHIR::Basic.new; end'],
])('stands back when a kit changes how %s is read', async (_, kit) => {
  const observation = { resourceType: 'Observation', code: { coding: [{ code: 'a', display: 'A' }] } };
  expect(await expectSameObjects(asTexts([observation]), kit)).toBe(0);
});
