import { substitution, type Substitution } from './ruby-regex/substitution.js';
import { collecting, error, warning, type Details, type Problem } from '../support/problem.js';
import { child, inputText, itemsOf, keyAt, scalarsOf, textOf, type Node, type Text } from './node.js';
import { oursAlone } from './ours-alone.js';

/** Results that match for some tests, whatever their text. */
export interface Allowance {
  readonly at: Details;
  readonly tests: readonly Text[];
  readonly results: readonly string[];
  readonly reason: string;
  readonly until?: string;
  readonly hasExpired: boolean;
}

/** What a script says about which of a session's results matter. */
export interface Expectations {
  /** Absent, all. */
  readonly messageTypes?: readonly string[];
  /** Each changes the messages that it matches. */
  readonly ignoredMessages: readonly Substitution[];
  readonly allowances: readonly Allowance[];
  /** There is no expected file. */
  readonly expectsPass: boolean;
  /** The script tests a failing server on purpose. */
  readonly serverMayFail: boolean;
  /** For a file in the draft format. */
  readonly defaultNormalizations: boolean;
}

const KEYS = ['message_types', 'ignore_messages', 'allow', 'expect', 'default_normalizations', 'server_may_fail'];

const isDate = (text: string): boolean =>
  /^\d{4}-\d\d-\d\d$/.test(text) && new Date(Date.parse(text) || 0).toISOString().startsWith(text);

function readAllowance(node: Node, problems: Problem[]): Allowance {
  const scalars = (key: string): Text[] => itemsOf(child(node, key)).flatMap(scalarsOf);
  const [reason, until] = [textOf(node, 'reason'), textOf(node, 'until')];
  if (!reason && child(node, 'reason')) problems.push(error('reason is empty', keyAt(node, 'reason')));
  if (until && !isDate(until.text)) problems.push(error('until must be a date such as 2027-03-01', until.at));

  const hasExpired = until !== undefined && isDate(until.text) && until.text < new Date().toISOString().slice(0, 10);
  const hint = 'Fix the test and remove the entry, or give it a later date.';
  if (hasExpired)
    problems.push(warning(`this allow entry ended on ${until.text}, and allows nothing`, { ...until.at, hint }));

  const results = scalars('results').map(({ text }) => text);
  return {
    at: node.at,
    tests: scalars('test'),
    results,
    reason: reason?.text.trim() ?? '',
    until: until?.text,
    hasExpired,
  };
}

const dropsEveryError = (key: string, at: Details): Problem =>
  warning(`this ${key} drops every error, so a known failure can get worse unseen`, { ...at, note: true });

/** A pattern that fits errors as unlike as these fits all. */
const UNLIKE_ERRORS = [
  'Patient/1: Patient.name: minimum required = 1, but only found 0',
  "Observation/b: Observation: Constraint failed: obs-6: 'no value'",
];

function readIgnored(node: Node, problems: Problem[]): Substitution[] {
  const mark = collecting(problems, () => substitution(inputText(node), '\0', node.at));
  const marked = mark && collecting([], () => mark(UNLIKE_ERRORS));
  if (marked?.every((text) => !UNLIKE_ERRORS.includes(text)))
    problems.push(dropsEveryError('ignore_messages', node.at));
  return mark ? [mark] : [];
}

function readMessageTypes(node: Node | undefined, problems: Problem[]): string[] | undefined {
  if (!node) return undefined;
  const types = scalarsOf(node).map(({ text }) => text);
  if (!types.includes('error')) problems.push(dropsEveryError('message_types', node.at));
  return types;
}

/** A session's lists add to those of its script, and its other settings replace them. */
export function readExpectations(config: Node | undefined, problems: Problem[], shared?: Expectations): Expectations {
  for (const key of KEYS) if (config && child(config, key)) problems.push(oursAlone(key, config));

  const ignored = itemsOf(child(config, 'ignore_messages')).flatMap((node) => readIgnored(node, problems));
  const allowances = itemsOf(child(config, 'allow')).map((node) => readAllowance(node, problems));
  const toggle = (key: string): boolean | undefined => {
    const written = textOf(config, key);
    return written && written.text.toLowerCase() === 'true';
  };
  return {
    messageTypes: readMessageTypes(child(config, 'message_types'), problems) ?? shared?.messageTypes,
    ignoredMessages: [...(shared?.ignoredMessages ?? []), ...ignored],
    allowances: [...allowances, ...(shared?.allowances ?? [])],
    expectsPass: textOf(config, 'expect')?.text === 'pass' || (shared?.expectsPass ?? false),
    serverMayFail: toggle('server_may_fail') ?? shared?.serverMayFail ?? false,
    defaultNormalizations: toggle('default_normalizations') ?? shared?.defaultNormalizations ?? true,
  };
}
