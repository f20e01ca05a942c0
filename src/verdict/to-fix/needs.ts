// What one test that did not pass needs, by the first rule that fits. Tests with the same `key` need the same fix.
import { failedExchangeOf, type ResultFacts } from '../../evidence/evidence.js';
import type { Exchange } from '../../evidence/exchange.js';
import { keyOf, parseIssue } from '../../evidence/issue.js';
import { hasFailed } from '../../inferno/requests.js';
import { clip, oneLine, plural } from '../../support/values.js';

export interface Need {
  readonly key: string;
  /** `places` are the titles of the groups that have it. */
  readonly title: (places: readonly string[]) => string;
  /** The one to show as evidence. */
  readonly request?: Exchange;
  /** The tests after it in its group have nothing to work on. */
  readonly starves?: boolean;
  /** Must-support elements that no resource has. */
  readonly elements?: readonly string[];
}

/** A test that did not pass, and what the rules may know around it. */
export interface Failing extends ResultFacts {
  readonly title: string;
  /** The resource type that its group asks for first. */
  readonly groupType?: string;
  /** No test of its group passed with a request. */
  readonly isGroupBarren: boolean;
  /** The parameters that the server served, by resource type. */
  readonly served: ReadonlyMap<string, ReadonlySet<string>>;
}

type Rule = (failing: Failing, words: string) => Need | undefined;

const LONGEST = 200;
const brief = (text: string): string =>
  clip(oneLine(text.replace(/#<(?:\w+::)*(\w+).*>/g, 'a $1').replace(/\n\s*\S+\.rb:\d+[^]*/, '')), LONGEST);
const some = (names: readonly string[]): string =>
  names.length > 6 ? `${names.slice(0, 5).join(', ')} and ${names.length - 5} more` : names.join(', ');
const lastRequest = ({ exchanges }: Failing): Exchange | undefined => exchanges.at(-1);

/** As other groups would say it. */
const inGeneral = (text: string, { groupType }: Failing): string =>
  keyOf(parseIssue(text)).replaceAll(groupType ?? '\0', 'TYPE');

const refused: Rule = (failing, words) => {
  const request = failedExchangeOf(failing);
  if (!request) return undefined;
  const [type, status, name] = [request.resourceType, request.request.status ?? 'nothing', request.name];
  const served = type === undefined ? undefined : failing.served.get(type);
  const blamed = served && request.parameters.filter((parameter) => !served.has(parameter));
  if (!hasFailed(request.request) || (!type && !/\d{3}/.test(words)) || /expected:? [45]\d\d/i.test(words))
    return {
      key: `answered ${name} ${inGeneral(words, failing)}`,
      title: () => `${name} answered ${status}: ${brief(words)}`,
      request,
      starves: true,
    };
  if (blamed?.length)
    return {
      key: `parameter ${status} ${blamed.join()}`,
      title: () => `Support searching by ${blamed.join(' and ')}: ${name} answered ${status}`,
      request,
    };
  const key = `refused ${status} ${served || !type ? keyOf(parseIssue(name)) : type}`;
  return { key, title: () => `Serve ${name}: it answered ${status}`, request, starves: true };
};

/** These are Inferno's own words for any kit's must-support test. */
const missingElements: Rule = (_, words) => {
  const [, list] = /^Could not find (.+) in the \d+ provided /.exec(words) ?? [];
  const title = (places: readonly string[]): string =>
    `Fill in the missing must-support elements of ${plural(places.length, 'profile')}`;
  return list ? { key: 'must-support', title, elements: list.split(', ') } : undefined;
};

const missingResources: Rule = (failing, words) => {
  const [, type] = /\b[Nn]o ([A-Z][a-z]\w+) resources?\b/.exec(words) ?? [];
  if (!type || failing.result.result !== 'skip') return undefined;
  const request = lastRequest(failing);
  if (type === failing.groupType && !failing.isGroupBarren) {
    const name = request ? request.name : failing.title;
    return { key: `empty ${name}`, title: () => `${name} finds no ${type}, though other searches do`, request };
  }
  const one = `${/^[AEIO]/.test(type) ? 'an' : 'a'} ${type}`;
  const [asking] =
    new RegExp(`[\\w:-]+=${type}\\b[\\w:-]*`).exec(request?.request.url?.replaceAll('%3A', ':') ?? '') ?? [];
  const title = (places: readonly string[]): string => {
    if (asking)
      return `Add ${one} for the resources of ${places.length > 3 ? `${places.length} groups` : some(places)}: no search with ${asking} returns one`;
    const profiles = places.map((place) => place.replace(type, '').trim()).filter(Boolean);
    return `Add ${one}${profiles.length > 0 ? ` for ${some(profiles)}` : ''}: the tests found none`;
  };
  return { key: `absent ${type}`, title, request, starves: true };
};

/** An element's path from its own resource, without the Bundle around it. */
const withinResource = (path: string): string => path.replace(/^.*\.(?=[A-Z])/, '');

const invalid: Rule = (failing) => {
  const located = failing.errors.filter(({ location }) => location);
  const errors = located.map(({ text }) => text).sort();
  const subjects = [...new Set(located.map(({ path }) => withinResource(path.join('.'))))];
  const faults = new Set(
    errors.map((text) => inGeneral(text.replace(/ \((?:from|validating against|defined in) [^)]*\)/g, ''), failing)),
  );
  const first = (errors[0] ?? '').replace(/^(?:\S+: )+/, '');
  const title = (): string =>
    `Correct ${brief(some(subjects))}: ${brief(first)}${faults.size > 1 ? ` (and ${plural(faults.size - 1, 'other error')})` : ''}`;
  return errors.length > 0
    ? { key: `invalid ${[...faults].sort().join()}`, title, request: lastRequest(failing) }
    : undefined;
};

/** A skip wants data, which is another fix for each resource type. A failure is one bug, wherever the same request shows it. */
const inItsOwnWords = (failing: Failing, words: string): Need => {
  const { result, groupType = '', title: testTitle } = failing;
  const request = lastRequest(failing);
  const asked = request && result.result !== 'skip' ? request.name : '';
  const [detail = ''] = failing.errors.map(({ text }) => text).sort();
  const key = [
    result.result === 'skip' && groupType,
    ...[asked, words || testTitle, detail].map((text) => inGeneral(text, failing)),
  ];
  const title = (places: readonly string[]): string =>
    `${asked || some(places)}: ${brief(words || detail || `${testTitle} (${result.result})`)}`;
  return { key: JSON.stringify(key), title, request, starves: request !== undefined };
};

const RULES = [refused, missingElements, missingResources, invalid];

export function needOf(failing: Failing): Need {
  const words = failing.result.result_message?.trim() ?? '';
  for (const rule of RULES) {
    const need = rule(failing, words);
    if (need) return need;
  }
  return inItsOwnWords(failing, words);
}
