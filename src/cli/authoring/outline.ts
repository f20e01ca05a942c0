// What a first script should run, as Inferno describes the kit.
import { findSuite, withFirstValues } from '../../inferno/catalog.js';
import type { Inferno } from '../../inferno/client.js';
import { SessionData } from '../../inferno/run-inputs.js';
import { family, SuiteTree, type Runnable } from '../../inferno/tree.js';
import type { InputDefinition, OptionValue, Suite } from '../../inferno/types.js';
import type { KitOutline } from '../../launcher/kit/application.js';
import { httpUrl, isLoopback } from '../../support/http/urls.js';
import { Failure } from '../../support/problem.js';
import { asText, isBlank } from '../../support/values.js';
import { typed } from '../connect.js';
import { say } from '../output.js';

export interface Outline {
  suite: Suite;
  preset?: string;
  options: Record<string, string>;
  unset: InputDefinition[];
  runnable: string;
  /** The suite's groups that the script leaves out. */
  others: Runnable[];
}

/**
 * A first script cannot know how to end a wait, so it takes the largest group with none. That is worth it beside a launch,
 * which wants a login, and beside other waits that neither open the suite nor hold up half of it.
 */
function firstToRun({ root }: SuiteTree, waitingTests: ReadonlySet<string>): Runnable {
  const hasLaunch = (group: Runnable): boolean =>
    /\blaunch\b/i.test(group.title) || family(group).some(({ title }) => /redirects client browser/i.test(title));
  const size = (...groups: Runnable[]): number => groups.flatMap(family).length;
  const launches = root.children.filter(hasLaunch);
  const waits = root.children.filter((group) => family(group).some(({ id }) => waitingTests.has(id)));
  const areAside = waits[0] !== root.children[0] && 2 * size(...waits) < size(root);
  const leftOut = launches.length === 0 && areAside ? waits : launches;
  const [largest] = root.children
    .filter((group) => !leftOut.includes(group) && group.userRunnable)
    .sort((a, b) => size(b) - size(a));
  return largest && leftOut.length > 0 ? largest : root;
}

/** A suite for a client need not say "client", so one that says "server" beats one that says neither. */
const serverness = ({ id }: Suite): number => (/client/i.test(id) ? 0 : /server/i.test(id) ? 2 : 1);
const isDraft = ({ id, title }: Suite): boolean =>
  /ballot|draft|preview|snapshot|\d-?dev|_dev/i.test(`${id} ${title ?? ''}`);
const versionOf = ({ id }: Suite): string => id.match(/\d+/g)?.join('.') ?? '';

/** Of the kit's own suites, the newest stable one that tests a server. */
function defaultSuite(suites: Suite[], ownIds: readonly string[]): Suite {
  const rank = (suite: Suite): number =>
    6 * Number(ownIds.includes(suite.id)) + 2 * serverness(suite) + Number(!isDraft(suite));
  const suite = suites
    .toSorted((a, b) => rank(a) - rank(b) || versionOf(a).localeCompare(versionOf(b), 'en', { numeric: true }))
    .at(-1);
  if (!suite) throw new Failure('name a suite');
  const others = suites.filter((other) => other !== suite && ownIds.includes(other.id)).map(({ id }) => id);
  if (others.length > 0) say(`Took the suite ${suite.id}. For another, name it after init: ${others.join(', ')}`);
  return suite;
}

/** Whether a value holds the URL of a machine that is neither this one nor Inferno's. */
export function namesOtherServer(value: unknown, inferno: string): boolean {
  const urls = (asText(value).match(/https?:\/\/[^\s"']+/g) ?? []).flatMap((text) => httpUrl(text) ?? []);
  return urls.some((url) => !isLoopback(url) && url.origin !== httpUrl(inferno)?.origin);
}

/** A session with the suite's first preset, unless that names a server of the kit's makers: a team must not pass by testing one of those. */
async function openSession(inferno: Inferno, suite: Suite, options: OptionValue[], preset?: string) {
  const session = await inferno.createSession({ test_suite_id: suite.id, preset_id: preset, suite_options: options });
  const values = await inferno.sessionData(session.id);
  const isForeign = preset !== undefined && values.some(({ value }) => namesOtherServer(value, inferno.url));
  return { session, preset, data: new SessionData(values), isForeign };
}

/** Takes the first value of each option, and asks Inferno which inputs that leaves open. `kit` is given for one that we started. */
export async function outline(inferno: Inferno, name?: string, group?: string, kit?: KitOutline): Promise<Outline> {
  const suites = await inferno.suites();
  const suite = name ? findSuite(suites, typed(name)) : defaultSuite(suites, kit?.ownSuites ?? []);
  const options = withFirstValues(suite, []);
  const first = await openSession(inferno, suite, options, kit ? undefined : suite.presets?.[0]?.id);
  const { session, preset, data } = first.isForeign ? await openSession(inferno, suite, options) : first;
  const tree = new SuiteTree(session.test_suite);
  const usual = kit ? firstToRun(tree, new Set(kit.waitingTests)) : tree.root;
  const chosen = group === undefined ? usual : tree.toRun(group);

  // A suite locks what an earlier group gives, and the script may leave that group out.
  const isOpen = (input: InputDefinition): boolean => !input.locked || (chosen !== tree.root && isBlank(input.default));
  return {
    suite,
    preset,
    options: Object.fromEntries(options.map(({ id, value }) => [id, value])),
    unset: chosen.inputs.filter((input) => isOpen(input) && isBlank(data.get(input.name))),
    runnable: chosen === tree.root ? 'suite' : (chosen.shortId ?? chosen.id),
    others: chosen === tree.root ? [] : tree.root.children.filter((group) => group !== chosen),
  };
}
