import { collecting, error, type Problem } from '../../support/problem.js';
import { child, inputText, itemsOf, textOf, toJson, type Node, type Text } from '../node.js';
import { savesOf } from '../saves.js';
import { mappingOf, oneOrList, scalar, textsByName } from '../schema-parts.js';
import { checkUrls, describeUrls, type ActionDescriptor } from './descriptor.js';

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
    skip_refused: {
      description:
        'With load: goes on past resources that the server refuses, and leaves out references to them. It implies unpack.',
      type: 'boolean',
    },
    ids: {
      description: 'With load: the server chooses the ids, and references follow. It implies unpack.',
      enum: ['server'],
    },
  },
  { type: ['string', 'object'] },
);

/** The URL of an entry of `http`. */
export const urlOf = (request: Node): Text | undefined =>
  request.kind === 'scalar' ? request : textOf(request, 'url');

/** The statuses that an entry's `expect_status` lists. */
export const statusesOf = (request: Node): number[] =>
  itemsOf(child(request, 'expect_status')).map((item) => Number(inputText(item)));

const urlsIn = (node: Node): Text[] => itemsOf(node).flatMap((item) => urlOf(item) ?? []);

const asSetup = (node: Node): string[] => itemsOf(node).map((item) => toJson(item));

function checkRequest(item: Node): Problem[] {
  const problems: Problem[] = [];
  const method = textOf(item, 'method');
  if (method && !/^[a-z]+$/i.test(method.text))
    problems.push(error('method must be a word such as GET or POST', method.at));
  collecting(problems, () => savesOf(item));
  return problems;
}

const checkRequests =
  (action: string) =>
  (node: Node): Problem[] => [...checkUrls(action, urlsIn(node)), ...itemsOf(node).flatMap(checkRequest)];

const describeRequests = (node: Node): string => describeUrls(urlsIn(node));

export const http: ActionDescriptor = {
  schema: {
    ...request,
    description: 'A request, or a list of them. Redirects are followed and cookies kept.',
    type: ['string', 'object', 'array'],
    items: request,
    minItems: 1,
  },
  check: checkRequests('http'),
  describe: describeRequests,
  mayActLate: true,
  asSetup,
};

export const httpGet: ActionDescriptor = {
  schema: scalar('A URL to visit, with tokens. Redirects are not followed.'),
  check: (node) => checkUrls('http_get', urlsIn(node)),
  describe: describeRequests,
  asSetup,
};

/** It stands only in `setup`, and its value is the whole entry. */
export const load: ActionDescriptor = { schema: setupEntry, check: checkRequests('load'), describe: describeRequests };
