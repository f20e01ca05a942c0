import {
  Composer,
  isAlias,
  isMap,
  isScalar,
  isSeq,
  Lexer,
  LineCounter,
  Parser,
  type CST,
  type ParsedNode,
  type YAMLError,
  type YAMLMap,
} from 'yaml';
import { LIMITS } from '../support/limits.js';
import { error, warning, type Details, type Problem } from '../support/problem.js';
import { malformed } from '../support/text-file.js';
import { toJson, type Mapping, type Node } from './node.js';

class Reader {
  private readonly counter = new LineCounter();
  private readonly lines: (string | undefined)[];
  private readonly anchors = new Map<string, { node: Node; values: number; characters: number; depth: number }>();
  private values = 0;
  private characters = 0;
  private deepest = 0;

  constructor(
    private readonly text: string,
    private readonly problems: Problem[],
  ) {
    // Every problem on a line carries a copy of it into the report.
    this.lines = text.split('\n').map((line) => (line.length > 2000 ? undefined : line));
  }

  private at(start: number, end = start + 1): Details {
    const { line, col } = this.counter.linePos(start);
    return { line, column: col, length: Math.max(1, end - start), source: this.lines[line - 1] };
  }

  private tooDeep(at: Details): Error {
    return malformed(`nested deeper than the limit of ${LIMITS.scriptNesting}`, at);
  }

  /** Stops at the nesting limit while parsing, before the recursive composer sees the tokens. */
  private *tokens(): Generator<CST.Token> {
    const parser = new Parser(this.counter.addNewLine);
    this.counter.addNewLine(0);
    let count = 0;
    for (const lexeme of new Lexer().lex(this.text)) {
      if (++count > LIMITS.scriptTokens)
        throw malformed(`longer than the limit of ${LIMITS.scriptTokens} YAML tokens`, this.at(parser.offset));
      yield* parser.next(lexeme);
      if (parser.stack.length > LIMITS.scriptNesting + 2) throw this.tooDeep(this.at(parser.offset - 1));
    }
    yield* parser.end();
  }

  private syntaxError({ code, message, pos }: YAMLError): Error {
    const at = this.at(pos[0], pos[1]);
    if (code === 'TAB_AS_INDENT' || /^ *\t/.test(at.source ?? '')) {
      return malformed('a tab is used for indentation', { ...at, hint: 'YAML takes only spaces.' });
    }
    if (/[\u00a0\u2007\u202f\u3000]/.test(at.source ?? '')) {
      return malformed('a no-break or wide space stands where YAML needs a plain one', at);
    }
    const hint = /:\s+[@{%`]/.test(at.source ?? '')
      ? 'Put quotes around a value that starts with @, {, % or `.'
      : undefined;
    return malformed(`not valid YAML: ${message}`, { ...at, hint });
  }

  read(): Node | undefined {
    const composer = new Composer({ schema: 'failsafe', uniqueKeys: false, merge: false });
    const [document, second] = composer.compose(this.tokens(), true, this.text.length);
    const [fault] = document?.errors ?? [];
    if (fault) throw this.syntaxError(fault);
    if (second?.contents && !isScalar(second.contents)) {
      this.problems.push(warning('only the first YAML document is read', this.at(second.range[0])));
    }
    return document?.contents ? this.convert(document.contents, 0) : undefined;
  }

  private convert(source: ParsedNode, depth: number): Node {
    const at = this.at(source.range[0], source.range[1]);
    if (isAlias(source)) {
      const anchor = this.anchors.get(source.source);
      if (!anchor) throw malformed(`no anchor &${source.source} is complete before this alias`, at);
      this.count(anchor.values, anchor.characters, depth + anchor.depth, at);
      return anchor.node;
    }
    const before = { values: this.values, characters: this.characters, deepest: this.deepest };
    this.deepest = 0;
    const text = isScalar(source) ? source.source : '';
    this.count(1, text.length, depth, at);
    let node: Node;
    if (isMap(source)) node = this.mapping(source, depth, at);
    else if (isSeq(source))
      node = { kind: 'list', at, items: source.items.map((item) => this.convert(item, depth + 1)) };
    else node = { kind: 'scalar', at, text, plain: source.type === 'PLAIN' && !source.tag?.endsWith(':str') };
    if (source.anchor) {
      const size = { values: this.values - before.values, characters: this.characters - before.characters };
      this.anchors.set(source.anchor, { node, ...size, depth: this.deepest - depth });
    }
    this.deepest = Math.max(this.deepest, before.deepest);
    return node;
  }

  private count(values: number, characters: number, depth: number, at: Details): void {
    this.values += values;
    this.characters += characters;
    this.deepest = Math.max(this.deepest, depth);
    if (depth > LIMITS.scriptNesting) throw this.tooDeep(at);
    if (this.values > LIMITS.scriptValues || this.characters > LIMITS.scriptCharacters) {
      const limit = `${LIMITS.scriptValues} values or ${LIMITS.scriptCharacters} characters`;
      throw malformed(`with its aliases expanded, the file is past the limit of ${limit}`, at);
    }
  }

  private mapping(source: YAMLMap.Parsed, depth: number, at: Details): Mapping {
    const entries: Mapping['entries'] = new Map();
    const merged = new Set<string>();
    for (const pair of source.items) {
      const key = this.convert(pair.key, depth + 1);
      if (key.kind !== 'scalar') throw malformed('a key must be plain text', key.at);
      const node: Node = pair.value ? this.convert(pair.value, depth + 1) : { ...key, text: '', plain: true };
      if (key.text === '<<' && key.plain) {
        for (const base of node.kind === 'list' ? node.items : [node]) {
          if (base.kind !== 'mapping') throw malformed('<< takes a mapping, or a list of mappings', key.at);
          for (const [name, entry] of base.entries) {
            if (entries.has(name)) continue;
            entries.set(name, entry);
            merged.add(name);
          }
        }
        continue;
      }
      const earlier = merged.delete(key.text) ? undefined : entries.get(key.text);
      if (earlier) {
        const harmless = key.text.endsWith('_description') || toJson(earlier.node) === toJson(node);
        const hint = `It is also on line ${String(earlier.keyAt.line)}. Keep one, or start a new step with "-".`;
        this.problems.push((harmless ? warning : error)(`duplicate key "${key.text}"`, { ...key.at, hint }));
      }
      entries.set(key.text, { keyAt: key.at, node });
    }
    return { kind: 'mapping', at, entries };
  }
}

/** Parses YAML, with aliases and merge keys applied, into values that keep their spelling and position. */
export const parseYaml = (text: string, problems: Problem[]): Node | undefined => new Reader(text, problems).read();
