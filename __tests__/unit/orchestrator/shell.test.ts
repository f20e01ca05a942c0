import { execFileSync } from 'node:child_process';
import fc from 'fast-check';
import { expect, it } from 'vitest';
import { shellCommand } from '../../../src/orchestrator/actions/shell-command.js';
import { temporaryFolder } from '../../support/project.js';

const cwd = temporaryFolder();
const pieces = fc.constantFrom(
  ...'\'"`$\\ \t\n;&|<>()*?#~!{}é'.split(''),
  '$(echo ran)',
  '`echo ran`',
  '$HOME',
  'EOF\n',
  '-n',
  'a',
);
const hostile = fc.array(pieces, { maxLength: 8 }).map((parts) => parts.join(''));

/** T is the token. Each command prints `[value]`, with what stands around it. */
it.each([
  ["printf '[%s]' T", '[V]'],
  ["printf '[%s]' 'T'", '[V]'],
  ['printf \'[%s]\' "T"', '[V]'],
  ['printf %s "it\'s [T]" \'"[T]\' \\"[T]', 'it\'s [V]"[V]"[V]'],
  ['printf %s "$(printf \'[%s]\' \'T\' "T" T)"', '[V][V][V]'],
  ["printf %s \"`printf '[%s]' 'T'`\"", '[V]'],
  ['printf %s "${unset:-[T]}" ${unset:-\'[T]\'}', '[V][V]'],
  ["# it's T\n(printf '[%s]' T) # \"\nprintf %s $((1 << 2))[T]", '[V]4[V]'],
  ["cat <<EOF\n'[T]' \"$0\nEOF\nprintf '[%s]' T", "'[V]' \"/bin/sh\n[V]"],
  ["cat <<-'EOF' | cat\n\t$0 \\ `a` [T]\n\tEOF", '$0 \\ `a` [V]\n'],
  ['printf %s "[$T]"', '[$V]'],
])('a value stays text in %j', (template, printed) => {
  const property = fc.property(hostile, (value) => {
    const { source, env } = shellCommand(template.replace(/\bT\b/g, '{result_message}'), () => value);
    expect(execFileSync('/bin/sh', ['-c', source], { cwd, env: { ...process.env, ...env }, encoding: 'utf8' })).toBe(
      printed.replaceAll('V', () => value),
    );
  });
  fc.assert(property, { seed: 3, numRuns: 40 });
});

it('a value that cannot stay text is refused', () => {
  expect(() => shellCommand('echo $(( {session_id} ))', () => '1')).toThrow('cannot stay text');
  expect(() => shellCommand('echo {session_id}', () => 'a\0b')).toThrow('NUL');
});
