import { expect, it } from 'vitest';
import { unsupportedVersion, newerKit } from '../../../src/inferno/versions.js';

it.each([
  ['us_core_test_kit', '1.0.0', 'us_core_test_kit@1.2.0'],
  ['us_core_test_kit', '1.2.0', undefined],
  ['us_core_test_kit', '1.10.0', undefined],
  ['davinci_crd_test_kit', '0.9.1', 'davinci_crd_test_kit@0.14.2'],
  ['my_own_kit', '0.1.0', undefined],
])('knows of a newer kit than %s %s: %s', (name, version, newer) =>
  expect(newerKit({ version: '1.6.0', kits: [{ name, version }] })).toBe(newer),
);

it.each([
  ['1.2.1', 1],
  ['1.4.1', 0],
  ['1.10.0', 0],
])('Inferno %s gives %d warnings', (version, count) => {
  expect(unsupportedVersion({ version })).toHaveLength(count);
});
