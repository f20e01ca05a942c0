import { existsSync } from 'node:fs';
import { givenUrl } from '../../inferno/address.js';
import { findSuite, withFirstValues } from '../../inferno/catalog.js';
import type { Inferno } from '../../inferno/client.js';
import { SessionData } from '../../inferno/run-inputs.js';
import { family, label, SuiteTree, type Runnable } from '../../inferno/tree.js';
import { holdsCredentials, type InputDefinition, type Suite } from '../../inferno/types.js';
import { shellWord } from '../../support/encodings.js';
import type { Options } from '../../support/options.js';
import { Failure } from '../../support/problem.js';
import { asText, isBlank } from '../../support/values.js';
import type { Handler } from '../command.js';
import { connect, typed } from '../connect.js';
import { print, say } from '../output.js';
import { withKit } from '../with-kit.js';
import { workflowFiles } from './workflows.js';
import { comment, scriptPath, usualRules, writeNewFiles, yamlLines } from './writing.js';

const SOMEWHERE = 'your-org/inferno-regression@main';

interface Outline {
  suite: Suite;
  preset?: string;
  options: Record<string, string>;
  unset: InputDefinition[];
  runnable: string;
  /** The suite's groups that the script leaves out. */
  others: Runnable[];
}

/** A launch waits for a login, which a first script cannot know. So where a suite has both, the rest comes first. */
function firstToRun({ root }: SuiteTree): Runnable {
  const isLaunch = ({ title }: Runnable): boolean => /\blaunch\b/i.test(title);
  const size = (group: Runnable): number => family(group).length;
  const [largest] = root.children
    .filter((group) => !isLaunch(group) && group.userRunnable)
    .sort((a, b) => size(b) - size(a));
  return largest && root.children.some(isLaunch) ? largest : root;
}

/** Of a kit's own suites, which load after those that it builds on, the last that tests a server. */
function defaultSuite(suites: Suite[]): Suite {
  const suite = suites.findLast(({ id }) => !/client/i.test(id)) ?? suites.at(-1);
  if (!suite) throw new Failure('name a suite');
  const others = suites.filter((other) => other !== suite).map(({ id }) => id);
  if (others.length > 0) say(`Took the suite ${suite.id}. For another, name it after init: ${others.join(', ')}`);
  return suite;
}

/** Takes the first preset and the first value of each option, and asks Inferno which inputs that leaves open. */
async function outline(inferno: Inferno, name: string | undefined, isOwnServer: boolean): Promise<Outline> {
  const suites = await inferno.suites();
  const suite = name ? findSuite(suites, typed(name)) : defaultSuite(suites);
  // A kit's presets name its makers' servers, and a team's first check must not pass by testing one of those.
  const preset = isOwnServer ? undefined : suite.presets?.[0]?.id;
  const options = withFirstValues(suite, []);
  const session = await inferno.createSession({ test_suite_id: suite.id, preset_id: preset, suite_options: options });
  const data = new SessionData(await inferno.sessionData(session.id));
  const tree = new SuiteTree(session.test_suite);
  const chosen = isOwnServer ? firstToRun(tree) : tree.root;
  return {
    suite,
    preset,
    options: Object.fromEntries(options.map(({ id, value }) => [id, value])),
    unset: chosen.inputs.filter((input) => !input.locked && isBlank(data.get(input.name))),
    runnable: chosen === tree.root ? 'suite' : (chosen.shortId ?? chosen.id),
    others: chosen === tree.root ? [] : tree.root.children.filter((group) => group !== chosen),
  };
}

function inputLine({ name, title, type, optional, default: fallback, options }: InputDefinition): string {
  const notes = [
    title,
    !optional && isBlank(fallback)
      ? 'required'
      : !isBlank(fallback) && !holdsCredentials(type) && `default: ${asText(fallback)}`,
    options?.list_options && `from: ${options.list_options.map(({ value }) => value).join(', ')}`,
    holdsCredentials(type) && "a mapping; put its secrets in the workflow's secret-inputs",
  ];
  return comment(`${name}: # ${notes.filter(Boolean).join('; ') || 'optional'}`, 4);
}

function scriptText({ suite, preset, options, unset, runnable, others: groups }: Outline, url: string): string {
  const others = (suite.presets ?? []).map(({ id }) => id).filter((id) => id !== preset);
  return [
    comment(
      `Runs ${suite.title ?? suite.id}. The first run records the expected results and fails: review and commit them.`,
      0,
    ),
    'sessions:',
    ...yamlLines([{ suite: suite.id, preset, suite_options: isBlank(options) ? undefined : options }], 1),
    ...(others.length > 0 ? [comment(`${preset ? 'Other presets' : 'Presets'}: ${others.join(', ')}`, 2)] : []),
    '',
    'comparison_config:',
    comment('Text that changes from run to run is replaced before comparing.', 1),
    ...yamlLines({ normalized_strings: usualRules(url) }, 1),
    '',
    'steps:',
    ...groups.map((group) => comment(`Not run here: ${label(group)}`, 1)),
    ...yamlLines([{ status: 'created', timeout: 1800, start_run: { runnable } }], 1),
    ...(unset.length > 0 ? ['      inputs:', ...unset.map(inputLine)] : []),
    '',
    comment('A test that waits needs a step like this. A run that meets one says what to write.', 1),
    '  # - status: waiting',
    "  #   last_completed: '1.01'",
    "  #   http: '{wait_links.confirm}'",
    comment('For a login page, write this in place of http:', 1),
    '  #   browser:',
    "  #     - open: '{wait_outputs.authorization_url}'",
    "  #     - fill: { Username: alice, Password: '{inputs.portal_password}' }",
    '  #     - click: Sign in',
    '',
    ...yamlLines([{ status: 'done', last_completed: runnable, action: 'END_SCRIPT' }], 1),
    '',
  ].join('\n');
}

/** With no Inferno in sight, a script for the suite as it was typed. */
async function outlineOrGuess(inferno: Inferno, name: string | undefined, options: Options): Promise<Outline> {
  const hasKit = options.word('kit') !== undefined;
  try {
    return await withKit(options, { suites: [] }, () => outline(inferno, name, hasKit));
  } catch (thrown) {
    const isAbsent = thrown instanceof Failure && thrown.details.cause === 'inferno';
    if (!name || hasKit || givenUrl(options) || !isAbsent) throw thrown;
    say(`warning: no Inferno answers at ${inferno.url}, so the script lists no preset, options or inputs.`);
    return { suite: { id: name }, options: {}, unset: [], runnable: 'suite', others: [] };
  }
}

export const init: Handler = async ({ args: [name], options }) => {
  const kit = options.lines('kit').join('\n');
  if (!name && !kit) throw new Failure('init needs a suite, or --kit');
  const inferno = connect(options).with({ retryMs: 500 });
  const found = await outlineOrGuess(inferno, name, options);
  const path = scriptPath(options, found.suite.id);
  const uses = options.word('uses');
  const workflows = workflowFiles(uses ?? SOMEWHERE, inferno.url, options);
  const added = workflows.filter(([name]) => !existsSync(name));
  writeNewFiles(new Map([[path, scriptText(found, inferno.url)], ...added]));

  for (const [name] of workflows.filter((workflow) => !added.includes(workflow))) print(`Kept ${name}`);
  if (added.length > 0 && !uses)
    print(`In the workflows, replace ${SOMEWHERE} with the repository that you get this action from.`);
  const needed = found.unset.filter(({ optional, default: fallback }) => !optional && isBlank(fallback));
  if (needed.length > 0) print(`In ${path}, give ${needed.map((input) => input.name).join(', ')}.`);
  print(`Next: inferno-regression run${kit && ` --kit ${shellWord(kit)}`}`);
  return 0;
};
