import { isDeepStrictEqual } from 'node:util';
import { isMap, isScalar, isSeq, parseDocument, type Pair, type ParsedNode, type YAMLMap } from 'yaml';
import { asRecord } from '../support/values.js';

type Rules = readonly { pattern: string; replacement: string }[];
type Entry = Pair<ParsedNode, ParsedNode | null>;

const quoted = (text: string): string => `'${text.replaceAll("'", "''")}'`;

/** Lines to put under `normalized_strings`. */
export const rulesAsYaml = (rules: Rules): string[] =>
  rules.flatMap(({ pattern, replacement }) => [
    `- pattern: ${quoted(pattern)}`,
    `  replacement: ${quoted(replacement)}`,
  ]);

const inFlow = (rules: Rules): string =>
  rules
    .map(({ pattern, replacement }) => `{ pattern: ${quoted(pattern)}, replacement: ${quoted(replacement)} }`)
    .join(', ');

const entryIn = (map: YAMLMap.Parsed, key: string): Entry | undefined =>
  map.items.find((pair) => isScalar(pair.key) && pair.key.value === key);

/** Where text goes in, and the text. */
type Insertion = [offset: number, text: string];

function insertionsFor(text: string, rules: Rules): Insertion[] {
  const root = parseDocument(text).contents;
  if (!isMap(root)) return [];
  const lineStart = (offset: number): number => text.lastIndexOf('\n', offset - 1) + 1;
  const columnOf = ({ range: [start] }: ParsedNode): number => start - lineStart(start);
  const block = (lines: string[], column: number): string =>
    lines.map((line) => `${' '.repeat(column)}${line}\n`).join('');
  const nested = (keys: string[]): string[] =>
    keys.reduceRight((lines, key) => [`${key}:`, ...lines.map((line) => `  ${line}`)], rulesAsYaml(rules));
  const flowed = (keys: string[]): string =>
    keys.reduceRight((value, key) => `{ ${JSON.stringify(key)}: ${value} }`, `[${inFlow(rules)}]`);
  const lineAfter = (offset: number): number => text.indexOf('\n', text.slice(0, offset).trimEnd().length) + 1;

  const into = (map: YAMLMap.Parsed, [key = '', ...inner]: string[]): Insertion[] => {
    const entry = entryIn(map, key);
    const value = entry?.value;
    if (!entry) {
      if (map.flow)
        return [[map.range[0] + 1, `${flowed([key, ...inner]).slice(1, -2)}${map.items.length > 0 ? ',' : ''}`]];
      // Before the steps, and before the comments that lead to them.
      const next = entryIn(map, 'steps')?.key ?? map;
      const above = text.slice(0, lineStart(next.range[0]));
      const offset = above.replace(/(?<=\n)(?:[ \t]*#.*\n)*$/, '').length;
      return [
        [offset, block(nested([key, ...inner]), columnOf(map)) + (above.slice(0, offset).endsWith('\n\n') ? '\n' : '')],
      ];
    }
    if (!value || (isScalar(value) && value.source === '' && value.value === null))
      return [[lineAfter(entry.key.range[1]), block(nested(inner), columnOf(entry.key) + 2)]];
    if (inner.length > 0) return isMap(value) ? into(value, inner) : [];
    if (!isSeq(value))
      return isScalar(value)
        ? [
            [value.range[0], '['],
            [value.range[1], `, ${inFlow(rules)}]`],
          ]
        : [];

    const last = value.items.at(-1);
    if (value.flow) return [last ? [last.range[1], `, ${inFlow(rules)}`] : [value.range[0] + 1, inFlow(rules)]];
    return [[lineAfter(last?.range[1] ?? 0), block(rulesAsYaml(rules), columnOf(value))]];
  };
  return into(root, ['comparison_config', 'normalized_strings']);
}

/** A script's text with more rules after its own, and nothing else changed. None, if its layout allows no such edit. */
export function withRules(script: string, rules: Rules): string | undefined {
  const text = script.endsWith('\n') ? script : `${script}\n`;
  const edited = insertionsFor(text, rules).reduceRight(
    (done, [offset, added]) => done.slice(0, offset) + added + done.slice(offset),
    text,
  );

  const dataOf = (yaml: string): Record<string, unknown> =>
    asRecord(parseDocument(yaml, { merge: true }).toJS({ maxAliasCount: -1 })) ?? {};
  const before = dataOf(text);
  const config = asRecord(before.comparison_config);
  const wanted = {
    ...before,
    comparison_config: { ...config, normalized_strings: [config?.normalized_strings ?? [], rules].flat() },
  };
  return parseDocument(edited, { uniqueKeys: false }).errors.length === 0 && isDeepStrictEqual(dataOf(edited), wanted)
    ? edited
    : undefined;
}
