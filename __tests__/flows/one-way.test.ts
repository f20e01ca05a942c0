// What the action and the CLI, or two features, once did in different ways.
import { symlinkSync } from 'node:fs';
import { expect, it } from 'vitest';
import { setUpAction } from '../support/acting.js';
import { serve } from '../support/http.js';
import { echo, EXPECTED, SCRIPT } from '../support/scripts.js';
import { forTest, useInferno } from '../support/servers.js';

const inferno = useInferno();

it('the action and the CLI find the same scripts, through braces and a linked folder', async () => {
  const names = ['execution_scripts/a', 'execution_scripts/b', 'execution_scripts/left-out', 'more/c', 'elsewhere/d'];
  const project = inferno.project(Object.fromEntries(names.map((name) => [`${name}.yaml`, echo()])));
  symlinkSync('../elsewhere', project.path('more/linked'));
  const globs = ['execution_scripts/{a,b}.yaml', 'more/**/*.yaml'];
  const { act } = await setUpAction(inferno, project, { scripts: globs.join('\n'), mode: 'check' });

  const found = [await act(), await project.run(...globs)].map(({ report }) => report.scripts.map(({ path }) => path));
  const wanted = ['execution_scripts/a.yaml', 'execution_scripts/b.yaml', 'more/c.yaml', 'more/linked/d.yaml'];
  expect(found).toEqual([wanted, wanted]);
});

/** Runs a script whose setup is `entry`, on a server that answers with `reply`, and whose test repeats `text`. */
async function withReply([type, body], entry, { text = 'x', flags = [], env, files } = {}) {
  const server = await forTest(serve((_, response) => response.writeHead(200, { 'content-type': type }).end(body)));
  const setup = [{ url: server.url, ...entry }];
  const project = inferno.project({ [SCRIPT]: { ...echo({ text }), setup }, ...files }, env?.(server));
  const run = await project.run('--update-expected', ...flags);
  return { ...run, expected: run.code === 0 && project.read(EXPECTED) };
}

it.each([
  ['directly', {}, undefined],
  ['behind a proxy', { url: 'http://server.localhost' }, ({ url }) => ({ HTTP_PROXY: url })],
])('sends a request with Expect: 100-continue %s', async (_, entry, env) => {
  const headers = { Expect: '100-continue', 'Content-Length': '1', Connection: 'upgrade' };
  const { outcomes } = await withReply(
    ['text/plain', 'ok'],
    { method: 'POST', body: 'text', headers, ...entry },
    { env },
  );
  expect(outcomes).toEqual(['updated']);
});

it('stops a load that gets a sign-in page which starts with a comment', async () => {
  const files = { 'execution_scripts/p.json': { resourceType: 'Patient', id: 'a' } };
  const { messages } = await withReply(['text/html', '<!-- v2 -->\n<html>Sign in'], { load: 'p.json' }, { files });
  expect(messages).toContain('answered 200, but with a web page');
});

it.each([
  ['application/json; charset=ISO-8859-1', 'latin1'],
  ['application/json;charset="utf-16le"', 'utf16le'],
  ['application/json', 'utf8'],
])('saves a value of a reply in %s', async (type, encoding) => {
  const reply = [type, Buffer.from('{"name":"Müller"}', encoding)];
  // The name is compared as <saved.name>, so the test shows it with a letter after it.
  const { expected } = await withReply(reply, { save: { name: 'name' } }, { text: '{saved.name}s' });
  expect(expected).toContain('Müllers');
});

it.each([
  ['application/json', 'the value has bytes that cannot be decoded'],
  ['application/json; charset=klingon', 'the unknown charset "klingon"'],
])('saves no garbled value from Latin-1 that is sent as %s', async (type, words) => {
  const { messages } = await withReply([type, Buffer.from('{"name":"Müller"}', 'latin1')], { save: { name: 'name' } });
  expect(messages).toContain(words);
});

it('reads a[0] as a path in save and in a token', async () => {
  const options = {
    text: '{saved.first}s {inputs.o.a[0]} {inputs.list[1]}',
    flags: ['--inputs', 'o: { a: [one] }\nlist: [x, y]'],
  };
  const { expected } = await withReply(['application/json', '{"a":["zero"]}'], { save: { first: 'a[0]' } }, options);
  expect(expected).toContain('zeros one y');
});
