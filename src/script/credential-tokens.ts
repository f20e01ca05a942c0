// What a script sends as a credential is a secret, whatever it is called.
import { hideCredentials } from '../support/secrets/by-place.js';
import { isSecretName } from '../support/secrets/names.js';
import { entriesOf, scalarsOf, type Node } from './node.js';
import { actionsOf, type Script } from './script.js';
import { fillTemplate, tokensIn } from './template.js';

const PROBE = 'probe-0123456789';

/** A token stands as a credential if a value in its place would be hidden. A session's id is public. */
function inText(text: string): string[] {
  const isHidden = (written: string): boolean =>
    !hideCredentials(fillTemplate(text, (token) => (token.written === written ? PROBE : 'x'))).includes(PROBE);
  return tokensIn(text)
    .filter(({ kind }) => kind !== 'session_id')
    .map(({ written }) => written)
    .filter(isHidden);
}

function inNode(node: Node): string[] {
  if (node.kind === 'scalar') return inText(node.text);
  if (node.kind === 'list') return node.items.flatMap(inNode);
  return entriesOf(node).flatMap(({ name, node: value }) =>
    isSecretName(name.text, /^authorization$|-/i.test(name.text))
      ? scalarsOf(value).flatMap(({ text }) => tokensIn(text).map(({ written }) => written))
      : inNode(value),
  );
}

/** The tokens, as they are written, that some action sends in a header, parameter or field for credentials. */
export const credentialTokens = (script: Script): Set<string> =>
  new Set(actionsOf(script).flatMap((action) => ('node' in action ? inNode(action.node) : [])));
