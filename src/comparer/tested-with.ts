// What a baseline was made with. It stands on the first result, where the Ruby CLI passes over keys that it does not know.
import type { StoredResult } from '../inferno/types.js';
import type { Versions } from '../inferno/versions.js';
import { asRecord } from '../support/values.js';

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
export const marked = (entries: readonly object[], made: object | undefined): object[] =>
  entries.map((entry, index) => ({ ...entry, [TESTED_WITH]: index === 0 ? made : undefined }));

/** Of what both know, each that has another version now, as `us_core_test_kit 1.0.0 → 1.2.0`. */
export function versionChanges(stored: readonly StoredResult[], now: TestedWith): string[] {
  const changed = Object.entries(testedWithIn(stored) ?? {}).flatMap(([name, before]) =>
    typeof before === 'string' && (now[name] ?? before) !== before
      ? { name, versions: `${before} → ${now[name] ?? ''}` }
      : [],
  );
  const isSaidOfKit = (versions: string): boolean =>
    changed.some((other) => other.name !== 'suite' && other.versions === versions);
  return changed
    .filter(({ name, versions }) => name !== 'suite' || !isSaidOfKit(versions))
    .map(({ name, versions }) => `${name === 'suite' ? 'the kit' : name} ${versions}`);
}
