import { existsSync } from 'node:fs';
import { resolve } from 'node:path';
import { isDeepStrictEqual } from 'node:util';
import { carryOver } from '../../comparer/carry.js';
import { compare, secretsOfBoth } from '../../comparer/compare.js';
import { storedFields } from '../../comparer/draft-format.js';
import { withoutIgnored } from '../../comparer/prepare.js';
import { resultsText } from '../../comparer/propose.js';
import { marked, testedWithIn } from '../../comparer/tested-with.js';
import { parseResults, readResults, type ResultsFile } from '../../inferno/results-file.js';
import { nameOf } from '../../report/change-words.js';
import { expectedFilesOf } from '../../script/script.js';
import { warning, type Problem } from '../../support/problem.js';
import { plural } from '../../support/text.js';
import type { Workspace } from '../../support/workspace.js';
import { lineageIn } from '../../verdict/report.js';
import type { Proposal } from './proposal.js';

/** The session's other expected files, with the proposal's changes. What could not be carried goes into `left`. */
export function carryToAlternates(
  { path, text, present, script, session }: Proposal,
  settled: ReadonlySet<string>,
  workspace: Workspace,
  left: Problem[],
): [string, string][] {
  const spec = script.sessions.find(({ name }) => name === session.name);
  if (!spec || present === undefined) return [];

  const read = (file: string): ResultsFile => readResults(workspace.confine(file), workspace.name(file));
  const [before, after] = [read(resolve(workspace.root, path)).results, parseResults(Buffer.from(text), path).results];
  const fields = { messages: true, resultMessage: true, ...storedFields(after), ...spec.fields };
  const compared = withoutIgnored(before, spec);
  const changes = compare(compared, after, { fields, rules: script.rules, ...secretsOfBoth(before, before) });

  const others = [...new Set(expectedFilesOf(spec).map((file) => file.text))];
  return others
    .filter((other) => !settled.has(workspace.name(other)) && other.endsWith('.json') && existsSync(other))
    .flatMap((other): [string, string][] => {
      const { results, layout } = read(other);
      const carried = carryOver(changes, results, lineageIn(session));
      const names = carried.left.map((id) => {
        const difference = session.differences.find((candidate) => candidate.id === id);
        return difference ? nameOf(difference) : id;
      });
      const details = { file: workspace.name(other), hint: names.join('\n') };
      if (names.length > 0)
        left.push(warning(`left ${plural(names.length, 'result')} that had another value here`, details));
      return isDeepStrictEqual(carried.results, results)
        ? []
        : [[workspace.name(other), resultsText(marked(carried.results, testedWithIn(results)), layout)]];
    });
}
