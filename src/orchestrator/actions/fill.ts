// Fills in tokens, each escaped for where it stands.
import { entriesOf, inputText, itemsOf, type Node, type Text } from '../../script/node.js';
import { fillTemplate, isOneToken, type Token } from '../../script/template.js';
import { escapeHtml, uriEscape } from '../../support/encodings.js';
import { httpUrl } from '../../support/http/urls.js';
import { tryJson } from '../../support/values.js';
import type { ActionContext } from '../context.js';
import { BrokeOff } from '../endings.js';

type ValueOf = ActionContext['valueOf'];

function escapeInUrl(value: string, before: string): string {
  if (before === '') return value;
  const isInHost = /^https?:\/\/[^/?#]*$/i.test(before);
  return isInHost ? uriEscape(value).replaceAll('%3A', ':') : uriEscape(value);
}

/** A token that starts a URL is used as it is. */
export function fillUrl({ text, at }: Text, valueOf: ValueOf): URL {
  const template = text.trim();
  const fill = (token: Token, before: string): string => {
    const value = escapeInUrl(valueOf(token), before);
    // A server's base URL is written both with and without a last slash.
    return before === '' && template.startsWith(`${token.written}/`) ? value.replace(/\/$/, '') : value;
  };
  const filled = fillTemplate(template, fill).trim();
  const url = httpUrl(filled);
  if (!url) throw new BrokeOff(`cannot visit "${filled}": it is not an http or https URL`, at);
  return url;
}

/** Outside a string, a value that is JSON stays that, and any other becomes a string. */
function escapeInJson(value: string, before: string): string {
  const isInString = before.replace(/\\./gs, '').split('"').length % 2 === 0;
  if (isInString) return JSON.stringify(value).slice(1, -1);
  return tryJson(value) === undefined ? JSON.stringify(value) : value;
}

function typeOf(body: Node): string {
  const outline = inputText(body, (text) => fillTemplate(text, () => '0'));
  return /^\s*[{[]/.test(outline) ? 'application/json' : 'text/plain; charset=utf-8';
}

export function fillBody(body: Node, named: string | undefined, valueOf: ValueOf): { text: string; type: string } {
  const type = named ?? typeOf(body);
  const plain = (text: string): string => fillTemplate(text, valueOf);
  const isForm = /x-www-form-urlencoded/i.test(type);

  if (body.kind === 'mapping' && isForm) {
    const fields = entriesOf(body).flatMap(({ name, node }) =>
      itemsOf(node).map((item): [string, string] => [name.text, inputText(item, plain)]),
    );
    return { type, text: new URLSearchParams(fields).toString() };
  }
  if (body.kind !== 'scalar' || isOneToken(body.text)) return { type, text: inputText(body, plain) };

  let escape: (value: string, before: string) => string = (value) => value;
  if (isForm) escape = uriEscape;
  else if (/json/i.test(type)) escape = escapeInJson;
  else if (/xml|html/i.test(type)) escape = (value) => escapeHtml(value).replaceAll("'", '&#39;');
  return { type, text: fillTemplate(body.text, (token, before) => escape(valueOf(token), before)) };
}
