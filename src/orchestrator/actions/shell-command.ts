import { parseTemplate, type Token } from '../../script/template.js';
import { Failure } from '../../support/problem.js';

/** Stands where a token was. No command can hold it. */
const HOLE = '\0';
const HERE_DOCUMENT = /<<(-?)[ \t]*((?:'[^'\n]*'|"[^"\n]*"|\\.|[^\s;&|<>()'"\\])+)/y;

type Scope = 'plain' | '(' | '$(' | '`' | '"' | "'" | 'here' | '$((' | '${' | '"${';

/** Follows the shell's quoting, so that each hole becomes one word part that expands to its variable. */
class Quoting {
  private at = 0;
  private output = '';
  private readonly scopes: Scope[];
  private pending: { word: string; stripsTabs: boolean; quoted: boolean }[] = [];

  constructor(
    private readonly source: string,
    private readonly nextVariable: () => string,
    private readonly outermost: Scope,
  ) {
    this.scopes = [outermost];
  }

  private get scope(): Scope {
    return this.scopes.at(-1) ?? this.outermost;
  }

  private copy(length: number): void {
    this.output += this.source.slice(this.at, (this.at += length));
  }

  private startsWith(text: string): boolean {
    return this.source.startsWith(text, this.at);
  }

  private enter(scope: Scope, length: number): void {
    this.scopes.push(scope);
    this.copy(length);
  }

  private leave(length = 1): void {
    this.scopes.pop();
    this.copy(length);
  }

  rewrite(): string {
    while (this.at < this.source.length) {
      if (this.startsWith(HOLE)) this.fillHole();
      else if (this.scope !== "'") this.step();
      else if (this.startsWith("'")) this.leave();
      else this.copy(1);
    }
    return this.output;
  }

  private fillHole(): void {
    if (this.scopes.includes('$(('))
      throw new Failure('a token cannot stay text inside $(( )), where the shell evaluates it');
    const variable = this.nextVariable();
    if (this.scope === "'") this.output += `'"${variable}"'`;
    else this.output += this.scope === '"' || this.scope === 'here' ? variable : `"${variable}"`;
    this.at++;
  }

  private step(): void {
    const { scope } = this;
    const quoted = scope === '"' || scope === 'here' || scope === '"${';
    const char = this.source.charAt(this.at);
    if ((char === '\\' || char === '$') && this.source[this.at + 1] === HOLE) {
      this.output += char === '\\' && !quoted ? '' : `\\${char}`;
      this.at++;
    } else if (char === '\\') this.copy(2);
    else if (this.startsWith('$((')) this.enter('$((', 3);
    else if (this.startsWith('$(')) this.enter('$(', 2);
    else if (this.startsWith('${')) this.enter(quoted ? '"${' : '${', 2);
    else if (scope === '$((' && this.startsWith('))')) this.leave(2);
    else if (char === scope && (char === '"' || char === '`')) this.leave();
    else if (char === '}' && scope.endsWith('${')) this.leave();
    else if (char === '`' || (char === '"' && scope !== 'here')) this.enter(char, 1);
    else if (quoted) this.copy(1);
    else this.stepUnquoted(char);
  }

  private stepUnquoted(char: string): void {
    HERE_DOCUMENT.lastIndex = this.at;
    const here = this.scopes.includes('$((') ? null : HERE_DOCUMENT.exec(this.source);
    if (here) {
      const [whole, dash = '', written = ''] = here;
      const word = written.replace(/['"\\]/g, '');
      this.pending.push({ word, stripsTabs: dash !== '', quoted: word !== written });
      this.output += `<<${dash}${this.delimiter(word)}`;
      this.at += whole.length;
    } else if (char === "'" || char === '(') this.enter(char, 1);
    else if (char === ')' && this.scope.endsWith('(')) this.leave();
    else if (char === '#' && this.scope !== '`' && /^$|[\s;&|(]/.test(this.source.charAt(this.at - 1))) {
      const [comment] = /^.*/.exec(this.source.slice(this.at)) ?? [''];
      this.output += comment.replaceAll(HOLE, this.nextVariable);
      this.at += comment.length;
    } else {
      this.copy(1);
      if (char === '\n') this.copyHereDocuments();
    }
  }

  private delimiter(word: string): string {
    return `END_${word.replace(/\W/g, '_')}_OF_TEXT`;
  }

  /** A quoted here-document expands nothing, so it is unquoted and its own text escaped. */
  private copyHereDocuments(): void {
    for (const { word, stripsTabs, quoted } of this.pending) {
      const lines = this.source.slice(this.at).split('\n');
      const found = lines.findIndex((line) => (stripsTabs ? line.replace(/^\t+/, '') : line) === word);
      const end = found < 0 ? lines.length : found;
      const body = lines
        .slice(0, end)
        .map((line) => `${line}\n`)
        .join('');
      const expandable = quoted ? body.replace(/[\\$`]/g, '\\$&') : body;
      this.output += `${new Quoting(expandable, this.nextVariable, 'here').rewrite()}${this.delimiter(word)}\n`;
      this.at += body.length + (lines[end]?.length ?? 0) + 1;
    }
    this.pending = [];
  }
}

/** Values travel in environment variables and never enter the shell's source, so they cannot become code. */
export function shellCommand(
  template: string,
  valueOf: (token: Token) => string,
): { source: string; env: Record<string, string> } {
  const parts = parseTemplate(template);
  const tokens = parts.filter((part) => typeof part !== 'string');
  if (tokens.length === 0) return { source: template, env: {} };
  const env: Record<string, string> = {};
  tokens.forEach((token, index) => {
    const value = valueOf(token);
    if (value.includes('\0'))
      throw new Failure(`${token.written} holds a NUL character, which no command can be given`);
    env[`INFERNO_TOKEN_${index}`] = value;
  });
  let used = 0;
  const holed = parts.map((part) => (typeof part === 'string' ? part.replaceAll(HOLE, '') : HOLE)).join('');
  return { source: new Quoting(holed, () => `\${INFERNO_TOKEN_${used++}}`, 'plain').rewrite(), env };
}
