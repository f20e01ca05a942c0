// Stands in for Docker's client. It takes only what Docker's reference lists, and plays the three images that kits use.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { appendFileSync, existsSync, mkdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { request } from 'node:http';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { parseArgs } from 'node:util';
import { parse } from 'yaml';
import { startValidator } from './validator.js';

const state = process.env.DOCKER_STATE;
/** The seconds that it takes to `pull` an image, and a validator to `boot`, `build` an engine and `download` its packages. */
const takes = (work) => sleep(1000 * (JSON.parse(process.env.DOCKER_SECONDS ?? '{}')[work] ?? 0));
const words = process.argv.slice(2);
appendFileSync(join(state, 'calls'), `${JSON.stringify(words)}\n`);

function refuse(message, code = 125) {
  console.error(message);
  process.exit(code);
}

if (process.env.DOCKER_IS_DOWN)
  refuse(
    'failed to connect to the docker API at unix:///var/run/docker.sock; check if the path is correct and if the daemon is running',
    1,
  );

/** Has the test's daemon, if there is one, do what only root may. */
async function asDaemon(work) {
  const socketPath = join(state, 'daemon');
  if (existsSync(socketPath)) await once(request({ socketPath, method: 'POST' }).end(JSON.stringify(work)), 'response');
}

const [text, list, flag] = [{ type: 'string' }, { type: 'string', multiple: true }, { type: 'boolean' }];
const RUN = { rm: flag, name: text, publish: list, env: list, volume: list, user: text, entrypoint: text };

/** Docker reads options only up to the first other word. */
function read(args, options) {
  const { tokens } = parseArgs({ args, options, strict: false, tokens: true });
  const end = tokens.find(({ kind }) => kind === 'positional')?.index ?? args.length;
  return [parseArgs({ args: args.slice(0, end), options }).values, ...args.slice(end)];
}

const marker = (name) => join(state, encodeURIComponent(name));

function isFirst(event) {
  const isNew = !existsSync(marker(event));
  writeFileSync(marker(event), '');
  return isNew;
}

async function pull(image) {
  if (!/^[a-z\d]+([._/-][a-z\d]+)*(:\w[\w.-]*)?$/.test(image)) refuse('invalid reference format');
  if (image.endsWith(':missing')) refuse(`Error response from daemon: manifest for ${image} not found`, 1);
  if (image.endsWith(':shaky') && isFirst('pull')) refuse('Error response from daemon: TLS handshake timeout', 1);
  await takes('pull');
  writeFileSync(marker(image), '');
}

/** Its tag picks a fault. */
async function runValidator(port, image, volumes, env) {
  // Without a bound, the real one takes 79% of the machine. Docker passes the kill on as this code, with no word.
  if (image.endsWith(':hungry') || !/^JAVA_TOOL_OPTIONS=.*-Xmx\d+[mg]/m.test(env.join('\n'))) process.exit(137);
  const [packages] = volumes.find((mount) => mount.endsWith('/.fhir'))?.split(':') ?? [];
  const build = async () => {
    if (image.endsWith(':offline') || (image.endsWith(':shaky') && isFirst('build')))
      throw new Error('Unable to resolve package id hl7.terminology');
    // A JVM ignores https_proxy.
    if (image.endsWith(':fenced') && !env.join().includes('-Dhttps.proxyHost='))
      throw new Error('java.net.UnknownHostException: packages.fhir.org');
    const own = packages && join(packages, 'packages/guide#1.0.0');
    if (!own || !existsSync(own)) await takes('download');
    if (own) mkdirSync(own, { recursive: true });
    if (own) writeFileSync(join(own, 'package.json'), '{}');
    if (own) await asDaemon({ giveToValidator: own });
    await takes('build');
  };
  await takes('boot');
  return startValidator(port, { lacksTerminology: image.endsWith(':unlucky') && isFirst('validator'), build });
}

async function run({ name, publish: [ports], volume = [], env = [] }, image, command) {
  if (!/^[a-zA-Z\d][\w.-]+$/.test(name)) refuse(`Invalid container name (${name})`);
  for (const [source, target] of volume.map((mount) => mount.split(':')))
    if (!existsSync(source) || !target.startsWith('/')) refuse(`invalid mount config: ${source}:${target}`);

  const [, outer, inner] = /^127\.0\.0\.1:(\d+):(\d+)$/.exec(ports);
  const exposed = /redis/.test(image) ? '6379' : /fhirpath/.test(image) ? '6789' : '3500';
  if (inner !== exposed) refuse(`nothing listens on ${inner} in ${image}`);
  if (image.endsWith(':crashing')) refuse('java.lang.OutOfMemoryError: Java heap space', 1);

  // A container outlives its client, until it is removed.
  writeFileSync(marker(`container ${name}`), '');
  console.log(`${image} is up`);
  if (exposed === '3500') return runValidator(Number(outer), image, volume, env);
  if (exposed === '6789') return startValidator(Number(outer));
  const settings = [...command.slice(1), '--bind', '127.0.0.1', '--port', outer];
  return spawn(process.env.DOCKER_REDIS, settings, { stdio: 'inherit' });
}

function compose(args) {
  const [{ file: files, 'project-name': project }, verb, ...rest] = read(args, { 'project-name': text, file: list });
  if (!/^[a-z\d][a-z\d_-]*$/.test(project)) refuse(`invalid project name "${project}"`);
  const service = (name) => Object.assign({}, ...files.map((file) => parse(readFileSync(file, 'utf8')).services[name]));

  if (verb === 'pull') return pull(service(read(rest, { 'ignore-buildable': flag, policy: text })[1]).image);
  if (verb === 'down') {
    read(rest, { 'remove-orphans': flag, timeout: text });
    return rmSync(marker(`container ${project}`), { force: true });
  }
  if (verb !== 'run') refuse(`unknown docker command: "compose ${verb}"`);
  const [options, name] = read(rest, { ...RUN, 'no-deps': flag, 'no-TTY': { ...flag, short: 'T' } });
  const { image, volumes, environment = {} } = service(name);
  const env = Array.isArray(environment) ? environment : Object.entries(environment).map((pair) => pair.join('='));
  console.log(env.join('\n'));
  return run({ ...options, volume: volumes, env }, image, []);
}

const COMMANDS = {
  image([verb, ...args]) {
    const [, image] = read(args, { format: text });
    if (verb !== 'inspect' || !existsSync(marker(image))) refuse(`Error: No such image: ${image}`, 1);
  },
  pull: (args) => pull(read(args, {})[1]),
  run(args) {
    const [options, image, ...command] = read(args, RUN);
    if (!options.entrypoint) return run(options, image, command);
    const [source, target] = options.volume[0].split(':');
    if (options.user !== '0') refuse('chown: Operation not permitted', 1);
    return asDaemon({ run: [options.entrypoint, ...command.map((word) => word.replaceAll(target, source))] });
  },
  version: (args) => (read(args, { format: text }), console.log('29.0.0')),
  rm: (args) => rmSync(marker(`container ${read(args, { force: flag })[1]}`), { force: true }),
  compose,
};

await COMMANDS[words[0]](words.slice(1));
