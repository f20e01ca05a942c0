import { compare } from '../../comparer/compare.js';
import { proposeExpected } from '../../comparer/propose.js';
import { rulesForSession } from '../../comparer/suggest-rules.js';
import { testedWith } from '../../comparer/tested-with.js';
import { waitUntilReady } from '../../inferno/ready.js';
import { label, SuiteTree } from '../../inferno/tree.js';
import { secretsIn } from '../../inferno/learn-secrets.js';
import { Failure } from '../../support/problem.js';
import type { Handler } from '../command-spec.js';
import { connect, fetchSession } from '../connect.js';
import { print, say } from '../output.js';
import { readHistory } from './history.js';
import { StepWriter } from './record-steps.js';
import { comment, scriptPath, usualRules, writeNewFiles, yamlLines } from './writing.js';

const FIELDS = { messages: true, resultMessage: true, requests: false, io: false };

export const record: Handler = async ({ args: [url = ''], options }) => {
  const [, base, id = ''] = /^(https?:\/\/[^?#]+?)(?:\/api)?\/[^/?#]+\/([^/?#]+)\/?(?:[?#].*)?$/.exec(url.trim()) ?? [];
  if (!base)
    throw new Failure(`"${url}" is not the URL of a session`, {
      hint: 'Copy it from the browser: http://HOST/SUITE/SESSION_ID',
    });
  const inferno = connect(options, base);
  const session = await fetchSession(inferno, id);
  const tree = new SuiteTree(session.test_suite);
  const { runs, dropped, latest: results } = await readHistory(inferno, id, tree);
  if (runs.length === 0) throw new Failure('the session has no runs to record');

  const entered = runs.flatMap((run) => run.entered);
  const secrets = secretsIn([...results, { result: '', inputs: entered }]);
  const path = scriptPath(options, session.test_suite_id);
  const stem = path.replace(/\.yaml$/, '');
  const steps = new StepWriter({ id, baseUrl: inferno.url, tree, secrets }, stem);
  steps.write(runs);

  const suiteOptions = Object.fromEntries((session.suite_options ?? []).map((option) => [option.id, option.value]));
  const notes = [
    ...(steps.leftOut.size > 0
      ? [`Secrets left out; give them in secret-inputs: ${[...steps.leftOut].join(', ')}`]
      : []),
    ...dropped.map((runnable) => `${label(runnable)} was run more than once; only its last run is here.`),
  ];
  const script = [
    comment(`Recorded from a session of ${tree.root.title}.`, 0),
    ...notes.map((note) => comment(note, 0)),
    ...yamlLines(
      {
        sessions: [
          { suite: session.test_suite_id, suite_options: session.suite_options?.length ? suiteOptions : undefined },
        ],
      },
      0,
    ),
    '',
    ...yamlLines(
      {
        comparison_config: {
          normalized_strings: [...usualRules(inferno.url), ...rulesForSession(results, FIELDS, id)],
        },
      },
      0,
    ),
    '',
    'steps:',
    ...steps.lines,
  ];
  const files = new Map([[path, script.join('\n')], ...steps.files]);
  const broken = results.some(({ result }) => result === 'error');
  const made = testedWith(
    { version: await waitUntilReady(inferno, options.ms('ready-timeout')) },
    session.test_suite.version ?? undefined,
  );
  if (!broken)
    files.set(
      `${stem}_expected.json`,
      proposeExpected(compare([], results, { fields: FIELDS, rules: [], secrets }), undefined, made),
    );
  writeNewFiles(files);

  if (broken)
    say('warning: the session has an error result, which no script can pass with, so it gives no expected file.');
  for (const note of notes) print(note);
  for (const task of steps.toDo) print(`TODO in ${path}: ${task}`);
  return 0;
};
