// What a baseline was made with. It stands on the first result, where the Ruby CLI passes over keys that it does not know.
import type { StoredResult } from '../inferno/types.js';
import type { Versions } from '../inferno/versions.js';
import { asRecord, asText } from '../support/values.js';

export const TESTED_WITH = 'tested_with';

/** Versions, by the name of a gem, `validator` or `suite`. */
export type TestedWith = Partial<Record<string, string>>;

/** Of an Inferno that we did not start, only the suite tells its kit's version. */
export const testedWith = (versions: Versions | undefined, suiteVersion: string | undefined): TestedWith => ({
  ...Object.fromEntries((versions?.kits ?? []).map(({ name, version }) => [name, version])),
  suite: suiteVersion,
  inferno_core: versions?.version,
  validator: versions?.validator,
});

export const testedWithIn = (results: readonly StoredResult[]): Record<string, unknown> | undefined =>
  results.map((result) => asRecord(asRecord(result)?.[TESTED_WITH])).find(Boolean);

/** The entries with this record, and no other. */
export const marked = <T extends object>(entries: readonly T[], made: object | undefined): T[] =>
  entries.map((entry, index) => ({ ...entry, [TESTED_WITH]: index === 0 ? made : undefined }));

/** Why a tool may say the same in other words than in the baseline. */
export interface ToolChange {
  /** Each that has another version now, as `us_core_test_kit 1.0.0 → 1.2.0`. */
  readonly upgrades: readonly string[];
  /** Those whose version is not known on both sides. */
  readonly unknown: readonly string[];
  /** All but the validator are known to be the same, and nothing says that it changed. So the kit's words must stay. */
  readonly isValidatorAlone: boolean;
}

const NAMES: Partial<Record<string, string>> = {
  suite: 'the kit',
  inferno_core: 'Inferno',
  validator: 'the validator',
};

/** Nothing, if the kits, Inferno and the validator are known to be the same. */
export function toolChange(
  before: Record<string, unknown> = {},
  now: Record<string, unknown> = {},
): ToolChange | undefined {
  const isKnown = (name: string): boolean => typeof before[name] === 'string' && typeof now[name] === 'string';
  const versionsOf = (name: string): string => `${asText(before[name])} → ${asText(now[name])}`;
  const recorded = Object.keys({ ...before, ...now }).filter((name) => before[name] ?? now[name]);
  const changed = recorded.filter((name) => isKnown(name) && before[name] !== now[name]);
  const repeatsAGem = (name: string): boolean =>
    name === 'suite' && changed.some((other) => other !== name && versionsOf(other) === versionsOf(name));
  const upgrades = changed
    .filter((name) => !repeatsAGem(name))
    .map((name) => `${name === 'suite' ? 'the kit' : name} ${versionsOf(name)}`);

  const gems = recorded.filter((name) => !NAMES[name]);
  const isKitKnown = gems.length > 0 ? gems.every(isKnown) : isKnown('suite');
  const unknown = [...(isKitKnown ? [] : ['suite']), ...['inferno_core', 'validator'].filter((name) => !isKnown(name))];
  if (upgrades.length + unknown.length === 0) return undefined;
  return {
    upgrades,
    unknown: unknown.map((name) => NAMES[name] ?? name),
    isValidatorAlone: upgrades.length === 0 && unknown.join() === 'validator' && !recorded.includes('validator'),
  };
}

export const describeToolChange = ({ upgrades, unknown }: ToolChange): string =>
  upgrades.length > 0
    ? `the tools changed: ${upgrades.join(', ')}`
    : `the baseline or this run does not record the version of ${new Intl.ListFormat('en', { type: 'disjunction' }).format(unknown)}`;
