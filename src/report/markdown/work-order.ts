// A cause as Markdown that makes sense on its own, to paste into an issue or hand to whoever fixes it.
import { withoutBacktrace } from '../../diagnosis/evidence/backtrace.js';
import { labelsOfEntries } from '../../diagnosis/evidence/faulty-resource.js';
import type { HttpMessage, RecordedExchange } from '../../inferno/recorded-exchange.js';
import { clip, listed } from '../../support/text.js';
import type { Report } from '../../verdict/report.js';
import { nameOf } from '../change-words.js';
import { curlLine } from '../curl.js';
import { faultyExchangeOf, ownerOf } from '../shown.js';
import { commandsForCause, introTo } from '../summary/fix-command.js';
import { exampleOf, heldBack, kindNote, resultsByShortId, type Fix } from '../summary/to-fix.js';
import { fenced, inlineCode, plain, withCode } from './text.js';

const LONGEST_BODY = 1500;
const MOST_REQUIREMENTS = 10;
const MOST_ITEMS = 60;

const section = (title: string, ...parts: (string | false | undefined)[]): string[] =>
  parts.some(Boolean) ? [`## ${title}`, ...parts.flatMap((part) => part || [])] : [];

function bullets(items: readonly string[]): string {
  const more = items.length > MOST_ITEMS ? [`and ${items.length - MOST_ITEMS} more`] : [];
  return [...items.slice(0, MOST_ITEMS), ...more].map((item) => `- ${item}`).join('\n');
}

/** A resource's narrative is long, and repeats its elements. */
const withoutNarrative = (json: string): string => json.replace(/^( *"div": ").{80,}$/gm, '$1…"');

/** A search's reply is long, and what matters is which resources it has. */
function replyText({ body = '', length }: HttpMessage): string {
  const resources = body.length > LONGEST_BODY ? labelsOfEntries(body) : [];
  if (resources.length === 0) return clip(withoutNarrative(body), LONGEST_BODY);
  return `A Bundle ${length === undefined ? 'with' : 'that starts with'} ${listed(resources, 20)}`;
}

function exchangeText(caption: string, exchange: RecordedExchange): string {
  const body = replyText(exchange.reply);
  const answer = `The server answered ${exchange.status ?? 'nothing'}${body ? ':' : '.'}`;
  return [caption, fenced(curlLine(exchange), 'sh'), answer, body && fenced(body)].filter(Boolean).join('\n\n');
}

function evidence(fix: Fix): string[] {
  const [failed, control] = fix.proof?.requests ?? [];
  const test = exampleOf(fix);
  const exchange = failed ?? (test && faultyExchangeOf(test));
  const { label = '', text = '', error } = test?.resource ?? {};
  const says = test && `The test ${plain(nameOf(test))} should pass, and ends as ${plain(test.result)}`;
  return section(
    'What shows it',
    test &&
      (test.message
        ? `${says ?? ''}:\n\n${fenced([...new Set([withoutBacktrace(test.message), error])].filter(Boolean).join('\n'))}`
        : `${says ?? ''}.`),
    exchange && exchangeText('Send this request, with your own value for any `<SECRET>`:', exchange),
    fix.proof && `**What should come back:** ${plain(fix.proof.expected, 1000)}`,
    control && exchangeText('Compare it with this one:', control),
    text !== '' && `The resource ${inlineCode(label)} is:\n\n${fenced(withoutNarrative(text), 'json')}`,
  );
}

function toBuild({ absentTypes = [], missing = [], session }: Fix): string[] {
  const listed = resultsByShortId(session);
  const titleOf = (id: string): string =>
    `${plain(listed.get(id)?.title ?? id)}${listed.get(id)?.optional ? ' (optional)' : ''}`;
  const ofTypes = absentTypes.map(({ type, tests, profiles }) => {
    const items = [...profiles.map((url) => `Profile: ${inlineCode(url)}`), ...new Set(tests.map(titleOf))];
    return `### ${plain(type)}\n\n${bullets(items) || '- Reads of the resources that others refer to'}`;
  });
  const elements = missing.map(({ profile, elements: own }) => `${plain(profile)}: ${own.map(inlineCode).join(', ')}`);
  return [...section('What to build', ...ofTypes), ...section('The missing elements', bullets(elements))];
}

/** A requirement is Markdown, and here it is shown as text. */
const withoutMarkup = (text: string): string => text.replace(/\[([^\]]{1,200})\]\(https?:[^\s)]*\)|\*\*|`/g, '$1');

function requirements({ session, tests }: Fix): string[] {
  const listed = resultsByShortId(session);
  const ids = new Set(tests.flatMap((id) => listed.get(id)?.requirements ?? []));
  const texts = (session.requirementTexts ?? []).filter(({ id }) => ids.has(id));
  const items = texts
    .slice(0, MOST_REQUIREMENTS)
    .map(({ id, text }) => `${inlineCode(id)}: ${plain(withoutMarkup(text), 1000)}`);
  const more = texts.length > items.length && `Its tests verify ${texts.length - items.length} more.`;
  return section('Requirements', bullets(items), more);
}

function checks(fix: Fix, report: Report, cli: string | undefined): string[] {
  const { quick, all } = commandsForCause(fix, report, cli);
  const others = all.filter((command) => command !== quick);
  // A command that is cut would be wrong.
  const block = (command: string): string => fenced(command, 'sh', Infinity);
  return section(
    'How to check the fix',
    `${plain(introTo([quick], 'it'), 1000)}\n\n${block(quick)}`,
    others.length > 0 && `Then check all of its tests:\n\n${others.map(block).join('\n\n')}`,
    'The exit code says only whether anything got worse, so read how many tests pass in the output. A test may get further, and then stop at another fault.',
  );
}

export function renderWorkOrder(fix: Fix, report: Report, cli?: string): string {
  const tests = fix.occurrences.flatMap(({ session, script, tests: ids }) => {
    const [listed, owner] = [resultsByShortId(session), ownerOf(session, script, report)];
    return ids.flatMap((id) => listed.get(id) ?? []).map((test) => plain(`${nameOf(test)}${owner}`));
  });
  const details = (fix.absentTypes ? [] : (fix.details ?? [])).map(({ test, text }) => plain(`${test}: ${text}`));
  const scripts = [...new Set(fix.occurrences.map(({ script }) => inlineCode(script.path)))].join(', ');
  const blocks = [
    `# ${withCode(fix.title, 400)}`,
    `Inferno's conformance tests found this in ${scripts}${plain(kindNote(fix))}. Once it is fixed, these can pass: ${heldBack(fix)}. Its id is ${inlineCode(fix.id)}.`,
    ...evidence(fix),
    ...section('What each test says', bullets(details)),
    ...toBuild(fix),
    ...requirements(fix),
    ...checks(fix, report, cli),
    ...section('Its tests', bullets(tests)),
  ];
  return `${blocks.join('\n\n')}\n`;
}
