// An entry of `http` or `setup`, with its tokens filled in.
import { learnCredentials } from '../../inferno/request-secrets.js';
import { readInputFile } from '../../inferno/script-files.js';
import { urlOf } from '../../script/actions/http.js';
import { child, entriesOf, inputText, textOf, type Node } from '../../script/node.js';
import { fileOf } from '../../script/script.js';
import { fillTemplate, type Token } from '../../script/template.js';
import { headerList } from '../../support/http/messages.js';
import { fillBody, fillUrl } from '../actions/fill.js';
import type { ActionContext } from '../context.js';
import { BrokeOff } from '../endings.js';

export interface Request {
  readonly url: URL;
  readonly method: string;
  readonly headers: Record<string, string>;
  readonly body?: string;
}

export const describeRequest = ({ method, url }: Request): string =>
  `${method} ${url.origin}${url.pathname}${url.search}`;

/** Whether a body is FHIR, as JSON or as XML. */
export const hasFhirResource = (text: string): boolean => /"resourceType"|hl7\.org\/fhir/.test(text);

function typeOfFile(name: string, text: string): string {
  const [format] = /(?<=\.)(json|ndjson|xml)$/.exec(name.toLowerCase()) ?? [];
  const isFhir = hasFhirResource(text);
  return format ? `application/${isFhir ? 'fhir+' : ''}${format}` : 'text/plain; charset=utf-8';
}

function readBody(node: Node, type: string | undefined, { script, context, valueOf }: ActionContext) {
  const file = fileOf(node);
  if (file === undefined) return fillBody(node, type, valueOf);
  const name = fillTemplate(file, valueOf);
  const text = readInputFile(script, name, context);
  return { text, type: type ?? typeOfFile(name, text) };
}

/** The credentials in it are learned as secrets. */
export function readRequest(node: Node, actionContext: ActionContext): Request {
  const { valueOf, saved, log } = actionContext;
  const entries = entriesOf(child(node, 'headers')).map(({ name, node: written }) => {
    const value = fillTemplate(inputText(written), valueOf).trim();
    if (/[\r\n\0]/.test(value)) throw new BrokeOff(`the header ${name.text} cannot hold a line break`, written.at);
    return [name.text.toLowerCase(), value] as const;
  });
  const headers = Object.fromEntries(entries);
  const written = child(node, 'body');
  const body = written && readBody(written, headers['content-type'], actionContext);
  const url = urlOf(node) ?? { text: '', at: node.at };
  // A saved Location or Content-Location may be relative.
  const valueInUrl = (token: Token): string => {
    const [value, base] = [valueOf(token), token.kind === 'saved' ? saved.get(token.name)?.base : undefined];
    const starts = url.text.trim().startsWith(token.written);
    return base && starts && URL.canParse(value, base.href) && !URL.canParse(value) ? new URL(value, base).href : value;
  };
  const filledUrl = fillUrl(url, valueInUrl);
  learnCredentials(log.secrets, filledUrl.href, headerList(headers));
  return {
    url: filledUrl,
    method: textOf(node, 'method')?.text.toUpperCase() ?? 'GET',
    headers: { ...headers, ...(body && { 'content-type': body.type }) },
    body: body?.text,
  };
}
