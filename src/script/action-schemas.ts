import { child, inputText, itemsOf, textOf, type Node, type Text } from './node.js';
import { listOf, mappingOf, oneOrList, SCALAR, scalar, type Schema } from './schema-parts.js';

const textsByName = (description: string): Schema => ({
  description,
  type: 'object',
  additionalProperties: { type: SCALAR },
});

const STATUS = { type: ['integer', 'array'], minimum: 100, maximum: 599 };

const savedValue = mappingOf(
  'A path into the JSON reply, such as entry.0.resource.id, or a mapping.',
  {
    json: scalar('A path into the JSON reply.'),
    header: scalar('The name of a header of the reply.'),
    pattern: scalar('A Ruby /regex/. Its first group, or else its match, is kept. Alone, it searches the whole reply.'),
    loaded: scalar("Beside load: a type, or a type and an id in the files. The server's ids are joined by commas."),
  },
  { type: ['string', 'number', 'object'] },
);

const request = mappingOf(
  'A URL to GET, or a request.',
  {
    url: scalar('With tokens, which are escaped unless they start it.'),
    method: { description: 'Defaults to GET.', type: 'string' },
    headers: textsByName('Headers by name, with tokens.'),
    body: {
      description:
        'Text with tokens, "@file", or a mapping or list, which is sent as JSON or as the form that Content-Type names.',
    },
    follow_redirects: { description: 'On by default.', type: 'boolean' },
    expect_status: {
      description: 'The status, or several, of the last reply. Defaults to any 2xx.',
      ...STATUS,
      items: { ...STATUS, type: 'integer' },
    },
    wait: {
      description: 'Seconds for which it is repeated until its status is as expected and each save finds its value.',
      type: ['number', 'string'],
      minimum: 0,
      pattern: '^[0-9]+(\\.[0-9]+)?$',
    },
    delay: { description: 'Seconds to pause first.', type: 'number', minimum: 0 },
    save: {
      description: 'Values of the reply to keep, by name, for {saved.NAME}.',
      type: 'object',
      additionalProperties: savedValue,
    },
  },
  { type: ['string', 'object'], required: ['url'] },
);

export const setupEntry = mappingOf(
  'A request, a command, or files to load.',
  {
    ...request.properties,
    command: scalar('A shell command, under the same permission as a step. save reads what it prints.'),
    load: {
      ...oneOrList(
        "Globs of FHIR JSON and NDJSON files, plain or gzipped, from the script's folder, to send to the FHIR base in url.",
      ),
      minItems: 1,
    },
    unpack: { description: 'With load: takes Bundles apart, and loads their entries one by one.', type: 'boolean' },
    ids: {
      description: 'With load: the server chooses the ids, and references follow. It implies unpack.',
      enum: ['server'],
    },
  },
  { type: ['string', 'object'] },
);

const gesture = mappingOf('One thing to do. A target is a label or visible text, or css=SELECTOR.', {
  open: scalar('An http or https URL, with tokens.'),
  fill: textsByName('Text to type, by field.'),
  select: textsByName('The label or value of an option, by list.'),
  check: oneOrList('Boxes or radio buttons to tick, by label or value.'),
  uncheck: oneOrList('Boxes to clear, by label or value.'),
  click: oneOrList('A button, link or other text to click.'),
  expect: oneOrList('Text that must come to show.'),
  optional: { description: 'Pass over this if its target does not show.', type: 'boolean' },
});

/** The actions that reach outside Inferno, by their keys in a step. */
export const OUTWARD_SCHEMAS = {
  command: scalar('A shell command, with tokens. The file name must hold _with_commands.'),
  http_get: scalar('A URL to visit, with tokens. Redirects are not followed.'),
  http: {
    ...request,
    description: 'A request, or a list of them. Redirects are followed and cookies kept.',
    type: ['string', 'object', 'array'],
    items: request,
    minItems: 1,
  },
  browser: listOf('What to do in Chrome, in order.', gesture, { minItems: 1 }),
};

export type OutwardKind = keyof typeof OUTWARD_SCHEMAS;
export const OUTWARD_KINDS = Object.keys(OUTWARD_SCHEMAS) as OutwardKind[];

/** An action that reaches outside Inferno. Its file in `orchestrator/actions` reads `node`, which fits its schema. */
export interface Outward {
  readonly kind: OutwardKind;
  readonly node: Node;
  /** In `setup`: the whole entry. */
  readonly entry?: Node;
}

/** The URL of an entry of `http`. */
export const urlOf = (request: Node): Text | undefined =>
  request.kind === 'scalar' ? request : textOf(request, 'url');

/** The statuses that an entry's `expect_status` lists. */
export const statusesOf = (request: Node): number[] =>
  itemsOf(child(request, 'expect_status')).map((item) => Number(inputText(item)));

/** Every URL that an action visits first. */
export function urlsOf({ kind, node }: Outward): Text[] {
  if (kind === 'command') return [];
  return itemsOf(node).flatMap((item) => (kind === 'browser' ? textOf(item, 'open') : urlOf(item)) ?? []);
}
