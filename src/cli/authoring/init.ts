import { existsSync } from 'node:fs';
import { givenUrl } from '../../inferno/address.js';
import type { Inferno } from '../../inferno/client.js';
import { label } from '../../inferno/tree.js';
import { holdsCredentials, type InputDefinition } from '../../inferno/types.js';
import { gemsOf } from '../../inferno/versions.js';
import { givenFlags } from '../../job/rerun-flags.js';
import { DEFAULT_SCRIPTS } from '../../job/settings.js';
import { waits } from '../../job/side-by-side.js';
import { isKitRepository } from '../../launcher/kit/own-code.js';
import { readKitSettings } from '../../launcher/kit/settings.js';
import { parseScriptFile } from '../../script/parse-script.js';
import { shellWord } from '../../support/encodings.js';
import { globWith } from '../../support/globs.js';
import type { Options } from '../../support/options.js';
import { Failure } from '../../support/problem.js';
import { asText, isBlank } from '../../support/values.js';
import { Workspace } from '../../support/workspace.js';
import type { Handler } from '../command-spec.js';
import { connect } from '../connect.js';
import { print, say } from '../output.js';
import { withKit, type StartedKit } from '../with-kit.js';
import { namesOtherServer, outline, type Outline } from './outline.js';
import { workflowFiles } from './workflows.js';
import { comment, ignoreInGit, scriptPath, usualRules, writeNewFiles, yamlLines } from './writing.js';

const INFERNOS_WORKFLOW = '.github/workflows/run_inferno_execution_scripts.yml';
const SOMEWHERE = 'your-org/inferno-regression@main';

/** Without a value of the script's own, the tests would go to the server that the kit's makers named. */
const defaultsToOtherServer = (input: InputDefinition): boolean =>
  isServerBase(input) && namesOtherServer(input.default, '');

function inputLine(input: InputDefinition): string {
  const { name, title, type, optional, default: fallback, options } = input;
  if (defaultsToOtherServer(input))
    return `        ${name}: http://localhost:8080/fhir # replace this with your server's URL`;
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

const isNeeded = ({ optional, default: fallback }: InputDefinition): boolean => !optional && isBlank(fallback);

/** The base of a server's API, and not the URL of one thing on it. */
const isServerBase = ({ name }: InputDefinition): boolean =>
  /^(?:(?:\w+_)?(?:fhir|base|server)_)?(?:url|endpoint)$/.test(name);

/** Waits for the server, if the script must be given the URL of one. */
function setupLines(unset: InputDefinition[]): string[] {
  const server = unset.find((input) => isNeeded(input) && isServerBase(input));
  if (!server) return [];
  const path = /\b(CRD|CDS)\b/.test(server.title ?? '') ? 'cds-services' : 'metadata';
  return [
    comment('These requests go first. Add those that fetch a token or load test data.', 0),
    ...yamlLines({ setup: [{ url: `{inputs.${server.name}}/${path}`, wait: 120 }] }, 0),
    '',
  ];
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
    ...setupLines(unset),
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

/** Each kit and Inferno at the version that was started, since a gem's dependencies float. A folder has its lock file. */
function pinnedKit({ versions, folder }: StartedKit, written: string[]): string[] {
  if (folder) return written;
  const pins = gemsOf(versions);
  const others = written.filter((line) => !pins.some(({ name }) => name === line.replace(/\s*@.*/, '')));
  return [...pins.map(({ name, version = '' }) => `${name}@${version}`), ...others];
}

/** With no Inferno in sight, a script for the suite as it was typed. */
async function outlineOrGuess(
  inferno: Inferno,
  name: string | undefined,
  options: Options,
): Promise<Outline & { kit: string[] }> {
  const hasKit = options.word('kit') !== undefined;
  try {
    return await withKit(options, { suites: [] }, async (_, started) => ({
      ...(await outline(inferno, name, options.word('group'), started?.outline)),
      kit: started ? pinnedKit(started, options.lines('kit')) : [],
    }));
  } catch (thrown) {
    const isAbsent = thrown instanceof Failure && thrown.details.cause === 'inferno';
    if (!name || hasKit || givenUrl(options) || !isAbsent) throw thrown;
    say(`warning: no Inferno answers at ${inferno.url}, so the script lists no preset, options or inputs.`);
    return {
      suite: { id: name },
      options: {},
      unset: [],
      runnable: options.word('group') ?? 'suite',
      others: [],
      kit: [],
    };
  }
}

const MOST_SHARDS = 8;

const findScripts = (): Promise<string[]> =>
  globWith({ dot: true, expandDirectories: false })(DEFAULT_SCRIPTS, process.cwd());

/** One for each script that waits. */
function shardsFor(paths: readonly string[]): number {
  const workspace = new Workspace(process.cwd());
  const waiting = paths.filter((path) => waits(parseScriptFile(path, workspace)));
  return Math.max(1, Math.min(waiting.length, MOST_SHARDS));
}

export const init: Handler = async ({ args: [name], options }) => {
  if (!name && !options.word('kit')) throw new Failure('init needs a suite, or --kit');
  const inferno = connect(options).with({ retryMs: 500 });
  const isOfKit = isKitRepository(readKitSettings(options, inferno.base, process.cwd()), process.cwd());
  const own = isOfKit ? await findScripts() : [];
  // A kit that has scripts needs no new one, unless one is asked for.
  const keepsScripts = own.length > 0 && !name && !options.word('output');
  // A kit that cannot start is found out here, even if no script is to be written.
  const found = keepsScripts
    ? await withKit(options, { suites: [] }, () =>
        Promise.resolve({ kit: options.lines('kit'), unset: [], suite: undefined }),
      )
    : await outlineOrGuess(inferno, name, options);
  const path = found.suite ? scriptPath(options, found.suite.id) : '';
  const scripts: [string, string][] = found.suite ? [[path, scriptText(found, inferno.url)]] : [];
  const uses = options.word('uses');
  const workflows = workflowFiles(
    { uses: uses ?? SOMEWHERE, url: inferno.url, kit: found.kit, isKitRepository: isOfKit, shards: shardsFor(own) },
    options,
  );
  const added = workflows.filter(([name]) => !existsSync(name));
  writeNewFiles(new Map([...scripts, ...added]));
  ignoreInGit();

  for (const [name] of workflows.filter((workflow) => !added.includes(workflow))) print(`Kept ${name}`);
  if (added.length > 0 && !uses)
    print(`In the workflows, replace ${SOMEWHERE} with the repository that you get this action from.`);
  if (existsSync(INFERNOS_WORKFLOW)) print(`Delete ${INFERNOS_WORKFLOW}, which the new workflow replaces.`);
  const needed = found.unset.filter((input) => isNeeded(input) || defaultsToOtherServer(input));
  if (needed.length > 0) print(`In ${path}, give ${needed.map((input) => input.name).join(', ')}.`);
  const others = givenFlags(options).filter((flag) => flag.name !== 'kit');
  const flags = [...found.kit.map((value) => ({ name: 'kit', value })), ...others];
  const script = options.word('output') ? [shellWord(path)] : [];
  print(
    [
      'Next: inferno-regression run',
      ...script,
      ...flags.map(({ name, value }) => `--${name} ${shellWord(value)}`),
    ].join(' '),
  );
  return 0;
};
