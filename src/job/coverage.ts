// Which of a kit's tests its scripts would not notice breaking. It reads the baselines and the suites, and runs nothing.
import { existsSync } from 'node:fs';
import { findSuite } from '../inferno/catalog.js';
import type { Inferno } from '../inferno/client.js';
import { readResults } from '../inferno/results-file.js';
import { label, SuiteTree, type Runnable } from '../inferno/tree.js';
import { runnableIdOf, type StoredResult } from '../inferno/types.js';
import { parseScriptFile } from '../script/parse-script.js';
import { expectedFilesOf, isYaml, type Script, type SessionSpec } from '../script/script.js';
import { groupBy } from '../support/lists.js';
import type { Workspace } from '../support/workspace.js';
import { passesExpected } from '../verdict/against-base.js';
import type { Coverage, SuiteCoverage } from '../verdict/report.js';
import { findFiles } from './discover.js';
import type { Job } from './job.js';
import { DEFAULT_SCRIPTS } from './settings.js';

/** One suite, and the statuses that each of its tests has in some baseline. */
export interface CoveredSuite {
  readonly tree: SuiteTree;
  readonly statuses: ReadonlyMap<string, readonly StoredResult[]>;
}

function recordedResults(
  script: Script,
  spec: SessionSpec,
  tree: SuiteTree,
  workspace: Workspace,
): readonly StoredResult[] {
  if (spec.expectsPass) return passesExpected(script, spec, tree).results;
  const paths = expectedFilesOf(spec)
    .map(({ text }) => text)
    .filter((path) => existsSync(path));
  return paths.flatMap((path) => readResults(workspace.confine(path), workspace.name(path)).results);
}

/** The suites that the scripts use, and the `wanted` ones. */
export async function coveredSuites(
  scripts: readonly Script[],
  wanted: readonly string[],
  inferno: Inferno,
  workspace: Workspace,
): Promise<CoveredSuite[]> {
  const suites = await inferno.suites();
  const uses = scripts.flatMap((script) =>
    script.sessions.map((spec) => ({ script, spec, id: findSuite(suites, spec.suite).id })),
  );
  const ids = suites.map(({ id }) => id).filter((id) => wanted.includes(id) || uses.some((use) => use.id === id));
  const cover = async (id: string): Promise<CoveredSuite> => {
    const tree = new SuiteTree(await inferno.suite(id));
    const results = uses.flatMap((use) =>
      use.id === id ? recordedResults(use.script, use.spec, tree, workspace) : [],
    );
    return { tree, statuses: groupBy(results, runnableIdOf) };
  };
  return Promise.all(ids.map(cover));
}

const testsOf = ({ all }: SuiteTree): Runnable[] => all.filter(({ kind }) => kind === 'test');

export function coverageOf({ tree, statuses }: CoveredSuite): SuiteCoverage {
  const shortIds = (tests: readonly Runnable[]): string[] => tests.map(({ id, shortId = id }) => shortId);
  const run = testsOf(tree).filter(({ id }) => statuses.has(id));
  const never = (status: string): string[] =>
    shortIds(run.filter(({ id }) => !statuses.get(id)?.some(({ result }) => result === status)));
  return {
    id: tree.root.id,
    tests: testsOf(tree).length,
    neverRun: shortIds(testsOf(tree).filter(({ id }) => !statuses.has(id))),
    neverPassed: never('pass'),
    neverFailed: never('fail'),
  };
}

/** The suites and tests that no script runs, and whose title or id `isAdded` to the kit's code. */
function addedAndUnrun(suites: readonly CoveredSuite[], isAdded: (text: string) => boolean): string[] {
  const isNew = ({ id, title }: Runnable): boolean => isAdded(title) || isAdded(`id :${id.split('-').at(-1) ?? ''}\n`);
  return suites.flatMap(({ tree, statuses }) => {
    if (statuses.size === 0 && isNew(tree.root)) return `the suite ${tree.root.id}`;
    const tests = testsOf(tree).filter((test) => !statuses.has(test.id) && isNew(test));
    return tests.map((test) => `${label(test)} in ${tree.root.id}`);
  });
}

/** For a job in a kit's repository. It is of all scripts, whichever ran. It never changes the verdict, so a fault gives nothing. */
export async function coverageOfJob({ settings, context, provider, review }: Job): Promise<Coverage | undefined> {
  const { inferno, workspace } = context;
  try {
    const paths = new Set([
      ...(await findFiles([DEFAULT_SCRIPTS], settings)),
      ...(await findFiles(settings.patterns, settings)),
    ]);
    const scripts = [...paths].filter(isYaml).flatMap((path) => parseScriptFile(path, workspace).script ?? []);
    const suites = await coveredSuites(
      scripts,
      provider.launcher?.outline?.ownSuites ?? [],
      inferno.with({ budgetMs: 20_000, retryMs: 1500 }),
      workspace,
    );
    const added = review ? addedAndUnrun(suites, await review.addedToRuby()) : [];
    return { suites: suites.map(coverageOf), addedUnrun: added.length > 0 ? added : undefined };
  } catch {
    return undefined;
  }
}
