// Benchmarks that run scripts. Each gives rows of [measure, figure, target, whether it holds].
import { seleniumEnv } from '../inferno/ruby.js';
import { smartProject, withoutCommands } from '../inferno/smart.js';
import { startProxy } from '../support/fault-proxy.js';
import { CLI, Project, temporaryFolder } from '../support/project.js';
import { echo, end, SCRIPT, script, slow, waiting, WITH_COMMANDS } from '../support/scripts.js';
import { faster, median, medians, ours, ROUNDS, timed } from './measure.js';

export async function relay(inferno) {
  const steps = Array.from({ length: 10 }, (_, index) => [
    {
      ...(index === 0 ? { status: 'created' } : { status: 'done', last_completed: `${index}` }),
      start_run: { runnable: `${index + 1}` },
    },
    waiting(`${index + 1}.01`, { command: "curl -s -o /dev/null '{wait_outputs.confirm_url}'" }),
  ]);
  const project = await new Project({ [WITH_COMMANDS]: script('sample_relay', [...steps.flat(), end('10')]) }).record(
    '-I',
    inferno.url,
  );
  const args = ['execute_script', WITH_COMMANDS, '--allow-commands', '-I', inferno.url];
  const { own, quick } = await medians({
    own: () => timed(process.execPath, [CLI, ...args], { cwd: project.dir }),
    quick: () => timed('bundle', ['exec', 'inferno', ...args, '-p', '0.1'], { cwd: project.dir, env: inferno.env }),
  });
  return [faster('Ten runs with a wait each, against the Ruby CLI with `-p 0.1`', own.rounds.ms, quick.rounds.ms, 6)];
}

export async function long(inferno) {
  const run = async () => {
    const proxy = await startProxy(inferno.url);
    const { ms } = await ours(new Project({ [SCRIPT]: slow(60) }), ['run', '--update-expected', '-I', proxy.url]);
    await proxy.stop();
    return { rate: proxy.calls.length / (ms / 1000), downloads: proxy.count(/results/) };
  };
  // Side by side, as these count requests and mostly sleep. Sidekiq has five threads.
  const samples = await Promise.all(Array.from({ length: Math.min(ROUNDS, 5) }, run));
  const [rate, downloads] = ['rate', 'downloads'].map((key) => median(samples.map((sample) => sample[key])));
  return [
    ['A run of 60 s: requests a second', rate.toFixed(2), 'at most 2', rate <= 2],
    ['The same: downloads of results', `${downloads}`, '1', downloads === 1],
  ];
}

export async function many(inferno) {
  const withScripts = async (count) => {
    const files = Array.from({ length: count }, (_, index) => [
      `execution_scripts/${index}.yaml`,
      echo({ text: `script ${index}` }),
    ]);
    const project = await new Project(Object.fromEntries(files), { INFERNO_BASE_URL: inferno.url }).record();
    return () => ours(project, ['run']);
  };
  const { few, lots } = await medians({ few: await withScripts(20), lots: await withScripts(200) });
  const row = (name, key, unit) => [
    `200 small scripts: ${name} for each, against 20`,
    `${(lots[key] / 200).toFixed(1)} ${unit}, ${(few[key] / 20).toFixed(1)} ${unit}`,
    'no worse',
    lots[key] / 200 <= few[key] / 20,
  ];
  return [row('time', 'ms', 'ms'), row('memory', 'megabytes', 'MB')];
}

export async function http(inferno) {
  const env = { ...inferno.env, ...seleniumEnv(temporaryFolder()) };
  const [original, converted] = [smartProject(inferno.env), withoutCommands(smartProject(inferno.env))];
  // One process for each script, since over a pattern the Ruby CLI starts itself again for each.
  const ruby = async () => {
    let ms = 0;
    for (const name of original.files(/\.yaml$/))
      ms += (
        await timed('bundle', ['exec', 'inferno', 'execute_script', name, '--allow-commands', '-I', inferno.url], {
          cwd: original.dir,
          env,
        })
      ).ms;
    return { ms };
  };
  const { own, usual } = await medians({
    own: () => ours(converted, ['run', '--allow-commands', 'never', '-I', inferno.url]),
    usual: ruby,
  });
  return [
    faster(
      "The SMART kit's three scripts with `http`, against the originals under the Ruby CLI",
      own.rounds.ms,
      usual.rounds.ms,
      15,
    ),
  ];
}
