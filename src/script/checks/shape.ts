import type { ErrorObject } from 'ajv';
import { child, entriesOf, isNull, keyAt, toJson, type Node } from '../node.js';
import { scriptSchema } from '../schema.js';
import type { Schema } from '../schema-parts.js';
import { isOneToken } from '../template.js';
import { nearest, suggest } from '../../support/nearest.js';
import { error, warning, type Problem } from '../../support/problem.js';
import { validate } from './compiled-schema.js';

/** What ajv sees. A key with no value counts as absent, as in the Ruby CLI. */
function toData(node: Node): unknown {
  if (node.kind === 'list') return node.items.map(toData);
  if (node.kind === 'scalar') return JSON.parse(toJson(node));
  const entries = entriesOf(node).filter((entry) => !isNull(entry.node));
  return Object.fromEntries(entries.map((entry) => [entry.name.text, toData(entry.node)]));
}

function homesOf(key: string, schema: Schema = scriptSchema, path: string[] = []): string[] {
  const { properties = {}, items, additionalProperties } = schema;
  return [
    ...(Object.hasOwn(properties, key) ? [path.length > 0 ? `under ${path.join(' > ')}` : 'at the top level'] : []),
    ...Object.entries(properties).flatMap(([name, inner]) => homesOf(key, inner, [...path, name])),
    ...(items ? homesOf(key, items, path) : []),
    ...(typeof additionalProperties === 'object' ? homesOf(key, additionalProperties, [...path, 'NAME']) : []),
  ];
}

/** Under keys that the Ruby CLI lacks, no script relies on a slip being passed over, and one could drop a check. */
const STRICT = ['http', 'browser', 'allow', 'setup'];

function unknownKey(node: Node, key: string, schema: Schema, isStrict: boolean): Problem {
  const at = keyAt(node, key);
  const known = Object.entries(schema.properties ?? {}).flatMap(([name, { deprecated }]) => (deprecated ? [] : name));
  if (isStrict) return error(`unknown key "${key}"`, { ...at, hint: suggest(key, known) });
  const homes = homesOf(key);
  if (homes.length === 0) return warning(`unknown key "${key}" is ignored`, { ...at, hint: suggest(key, known) });
  const near = nearest(key, known);
  const hint = `It belongs ${homes.join(' or ')}.${near ? ` Did you mean ${near}?` : ''}`;
  return warning(`misplaced key "${key}" is ignored`, { ...at, hint });
}

const NEEDS_QUOTES = 'Put quotes around a value that starts with {.';

const KINDS: Record<string, string> = { object: 'a mapping', array: 'a list', boolean: 'true or false' };

function explain(root: Node, fault: ErrorObject): Problem {
  const path = fault.instancePath.split('/').slice(1);
  let node = root;
  for (const part of path) {
    const key = part.replaceAll('~1', '/').replaceAll('~0', '~');
    node = (node.kind === 'list' ? node.items[Number(key)] : child(node, key)) ?? node;
  }
  const last = path.at(-1) ?? 'the script';
  const subject = /^\d+$/.test(last) ? `this entry of ${path.at(-2) ?? ''}` : last;
  const isInToken = node.kind === 'mapping' && entriesOf(node).some(({ name }) => isOneToken(`{${name.text}}`));
  if (isInToken && (path.includes('http') || path[0] === 'setup'))
    return error('a token is read as a mapping here', { ...node.at, hint: NEEDS_QUOTES });
  const params = fault.params as Record<string, string | string[]>;
  // The Ruby CLI crashes, rather than reports, when the outline is wrong.
  const at = { ...node.at, cause: path.length < 2 ? ('malformed' as const) : undefined };

  if (last === 'timeout' || last === 'delay' || last === 'wait')
    return error(`${last} must be a number of seconds`, at);
  if (path.includes('expect_status')) return error('expect_status must be a status such as 200, or a list of them', at);
  switch (fault.keyword) {
    case 'additionalProperties':
      return unknownKey(
        node,
        String(params.additionalProperty),
        fault.parentSchema as Schema,
        path.some((key) => STRICT.includes(key)),
      );
    case 'required':
      return error(`${subject} needs the key "${String(params.missingProperty)}"`, at);
    case 'minItems':
      return error(`${subject} is empty`, at);
    case 'enum': {
      const written = node.kind === 'scalar' ? node.text : '';
      if ((fault.schema as unknown[]).includes(true)) return error(`${subject} must be true or false`, at);
      return error(`unknown ${subject.replace(/^this /, '')} "${written}"`, {
        ...at,
        hint: suggest(written, params.allowedValues ?? []),
      });
    }
    default: {
      const types = [params.type ?? []].flat();
      const kinds = types.includes('string') ? types.filter((type) => type !== 'boolean') : types;
      const hint = node.kind === 'mapping' && types.includes('string') ? NEEDS_QUOTES : undefined;
      return error(`${subject} must be ${[...new Set(kinds.map((type) => KINDS[type] ?? 'text'))].join(' or ')}`, {
        ...at,
        hint,
      });
    }
  }
}

/** Checks keys and types against the JSON Schema. */
export function checkShape(root: Node): Problem[] {
  return validate(toData(root)) ? [] : (validate.errors ?? []).map((fault) => explain(root, fault));
}
