import type { Text } from '../script/node.js';
import { suggest } from '../support/nearest.js';
import { Failure } from '../support/problem.js';
import type { OptionValue, Suite } from './types.js';

type Names = (string | null | undefined)[];

/** Finds by id first, then by a title. */
function pick<T>(items: T[], { text, at }: Text, namesOf: (item: T) => Names, missing: string): T {
  const found = items.find((item) => namesOf(item)[0] === text) ?? items.find((item) => namesOf(item).includes(text));
  if (found) return found;
  const names = items.flatMap(namesOf).filter((name) => typeof name === 'string');
  throw new Failure(missing, { ...at, hint: suggest(text, names) });
}

export const findSuite = (suites: Suite[], name: Text): Suite =>
  pick(suites, name, (suite) => [suite.id, suite.title, suite.short_title], `no suite "${name.text}" on this Inferno`);

export const findPreset = (suite: Suite, name: Text): string =>
  pick(suite.presets ?? [], name, ({ id, title }) => [id, title], `no preset "${name.text}" for suite ${suite.id}`).id;

export function findOption(suite: Suite, name: Text, value: Text): OptionValue {
  const missing = `no suite option "${name.text}" in suite ${suite.id}`;
  const { id, list_options: choices = [] } = pick(
    suite.suite_options ?? [],
    name,
    (option) => [option.id, option.title],
    missing,
  );
  if (choices.length === 0) return { id, value: value.text };
  const wrong = `"${value.text}" is not a value of the suite option ${id}`;
  return { id, value: pick(choices, value, (choice) => [choice.value, choice.label], wrong).value };
}

export function withFirstValues(suite: Suite, chosen: OptionValue[]): OptionValue[] {
  return (suite.suite_options ?? []).flatMap(
    ({ id, list_options: [first] = [] }) =>
      chosen.find((option) => option.id === id) ?? (first ? { id, value: first.value } : []),
  );
}
