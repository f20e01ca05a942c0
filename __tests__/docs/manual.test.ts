// What is published beside the code agrees with it.
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { parse } from 'yaml';
import { workflowFiles } from '../../src/cli/authoring/workflows.js';
import { ALL_COMMANDS, wordsOf } from '../../src/cli/program.js';
import { fromThor } from '../../src/cli/thor.js';
import { kindOf } from '../../src/comparer/kinds.js';
import { readSettings } from '../../src/job/settings.js';
import { Options } from '../../src/support/options.js';
import { validate as isReport } from '../../src/verdict/compiled-schema.js';
import { manifest } from '../github/runner.js';
import { filesOfGuide, pageOf as read, PAGES, yamlIn } from '../support/manual.js';
import { Project, root } from '../support/project.js';
import { echo, end, waiting } from '../support/scripts.js';
import { actionErrors, workflowErrors } from '../support/workflow-parser.js';

const OURS = /^\.\/$|inferno-regression/;
const inFolder = (folder) => readdirSync(join(root, folder)).map((name) => `${folder}/${name}`);
const yamlBlocks = PAGES.map(read).flatMap(yamlIn);

describe('workflows', () => {
  const workflows = [
    ...inFolder('.github/workflows').map(read),
    ...yamlBlocks.filter((block) => /^jobs:/m.test(block)),
  ];

  it("pass GitHub's parser, which does reject a bad one", async () => {
    expect(await actionErrors(read('action.yml'))).toEqual([]);
    for (const workflow of workflows) expect(await workflowErrors(workflow), workflow).toEqual([]);
    expect(await workflowErrors(workflows[0].replace('runs-on', 'run-on'))).not.toEqual([]);
    expect(await actionErrors(read('action.yml').replace('node24', 'node99'))).not.toEqual([]);
  });

  it("leave no token in a checkout, and let merge read a run's jobs", () => {
    const jobs = workflows
      .map((text) => parse(text))
      .flatMap(({ jobs, permissions }) => Object.values(jobs).map((job) => ({ permissions, steps: [], ...job })));
    const checking = jobs.filter(({ steps }) => steps.some(({ uses = '' }) => OURS.test(uses)));
    const checkouts = checking.flatMap(({ steps }) => steps).filter(({ uses }) => uses?.startsWith('actions/checkout'));
    expect(new Set(checkouts.map((step) => step.with?.['persist-credentials']))).toEqual(new Set([false]));
    const merging = checking.filter(({ steps }) => steps.some((step) => step.with?.mode === 'merge'));
    expect(new Set(merging.map(({ permissions }) => permissions.actions))).toEqual(new Set(['read']));
  });

  it('and the fragments of steps give the action only inputs that it has, with values that it takes', () => {
    const parts = yamlBlocks
      .filter((block) => /^(- uses|with|permissions):/.test(block))
      .flatMap((block) => parse(block));
    const steps = [...workflows.flatMap((text) => Object.values(parse(text).jobs)), ...parts].flatMap(
      (part) => part.steps ?? part,
    );
    const given = steps.filter((step) => step.with && OURS.test(step.uses ?? './')).map((step) => step.with);
    expect(given.length).toBeGreaterThan(10);
    expect(given.flatMap(Object.keys).filter((name) => !manifest.inputs[name])).toEqual([]);
    for (const inputs of given) {
      const valueOf = (name) =>
        name === 'ca-certificate' ? '' : `${inputs[name] ?? ''}`.replace(/\$\{\{.*?\}\}/g, name === 'shard' ? '1' : '');
      if (inputs.kit !== '.')
        expect(() => readSettings(new Options(valueOf), root), JSON.stringify(inputs)).not.toThrow();
    }
  });
});

it('the README and the guide have the files that init writes, under their names, and the fork recipe listens for the check', () => {
  const written = workflowFiles(
    { uses: 'your-org/inferno-regression@main', url: 'http://localhost:4567', kit: ['us_core_test_kit@1.2.0'] },
    new Options(() => undefined),
  );
  for (const [path, text] of written)
    expect(filesOfGuide()[path]).toBe(`# ${path}\n${text.replace(/branches: \[.*\]/, 'branches: [main]')}`);
  expect(read('docs/recipes.md')).toContain(`workflows: [${parse(written[0][1]).name}]`);
});

describe('settings', () => {
  it('have the same names and defaults in action.yml, the CLI and the docs', () => {
    const asked = new Set();
    const settings = readSettings(new Options((name) => void asked.add(name)), root);
    const showsBodies = expect.any(Function);
    expect(readSettings(new Options((name) => manifest.inputs[name].default), root)).toEqual({
      ...settings,
      showsBodies,
    });
    const flags = ALL_COMMANDS.find(({ usage }) => usage.startsWith('run ')).flags.map(({ name }) => name);
    expect([...flags, 'scripts'].sort()).toEqual([...asked, 'report-dir', 'only', 'failed', 'base'].sort());
    expect(
      Object.keys({ ...manifest.inputs, ...manifest.outputs }).filter(
        (name) => !read('docs/action.md').includes(`\`${name}\``),
      ),
    ).toEqual([]);
  });
});

describe('the docs', () => {
  it('have the true table from status to status', () => {
    const table = /^\| +\| `pass`.*(\n\|.*)+/m.exec(read('docs/comparing.md'))[0];
    const cellsOf = (line) =>
      line
        .split('|')
        .slice(1, -1)
        .map((cell) => /`(.*)`/.exec(cell)?.[1]);
    const [[, ...actuals], , ...rows] = table.trim().split('\n').map(cellsOf);
    const kinds = rows.map(([expected]) => [
      expected,
      ...actuals.map((actual) => (expected ?? actual) && kindOf(expected, actual, 0)),
    ]);
    expect([rows.length, rows]).toEqual([6, kinds]);
  });

  it('give install commands that npm 12 accepts', () => {
    const texts = [...PAGES, 'src/action/links.ts'].map(read).join('\n');
    const commands = texts.match(/npm install --global.*|npx .*--package.*/g);
    expect([commands.length > 1, commands.filter((command) => !command.includes('--allow-git=root'))]).toEqual([
      true,
      [],
    ]);
  });

  it('show scripts, and parts of scripts, that check passes', async () => {
    const blocks = yamlBlocks
      .map((text) => parse(text))
      .filter((block) => !block.jobs && !block.permissions && !block.with && !block.on && !block[0]?.uses);
    const asScript = (block) => {
      const steps = Array.isArray(block) ? block : block.http || block.browser ? [waiting('4.01', block)] : undefined;
      const names = ['server', 'client'].filter((name) => JSON.stringify(block).includes(`{${name}.`));
      if (!steps) return { ...echo(), ...block };
      const sessions = ['own', ...names].map((name) => ({ suite: 's', name }));
      const first = { status: 'created', start_run: { runnable: '4', session: 'own' } };
      return { sessions, steps: [first, ...steps, end('4')].map((step) => ({ session: 'own', ...step })) };
    };
    const data = [
      'data/patient.json',
      'data/hospital.json',
      'fhir/hospital.json',
      'fhir/practitioner.json',
      'import.json',
      '../reference-data/resources/uscore_bundle_patient_85.json',
    ];
    const files = [
      ...blocks.map((block, index) => [`scripts/${index}_with_commands.yaml`, asScript(block)]),
      ...data.map((name) => [`scripts/${name}`, { resourceType: 'Patient' }]),
    ];
    const { code, stdout } = await new Project(Object.fromEntries(files)).cli('check', 'scripts/*.yaml');
    const warnings = stdout.match(
      /warning: (?!.*does not exist yet|this allow entry ended|this script needs a browser).*/g,
    );
    expect([blocks.length > 10, code, warnings], stdout).toEqual([true, 0, null]);
  });

  it('have no link that leads nowhere', () => {
    const anchorsOf = (path) =>
      (
        read(path)
          .replace(/^```[^]*?^```/gm, '')
          .match(/^#+ .*/gm) ?? []
      ).map((line) =>
        line
          .replace(/^#+ /, '')
          .toLowerCase()
          .replace(/[^\w -]/g, '')
          .replaceAll(' ', '-'),
      );
    const links = PAGES.flatMap((page) =>
      [...read(page).matchAll(/\]\((?!https?:)([^)#]*)#?([^)]*)\)/g)].map(([, file, anchor]) => ({
        page,
        path: file ? join(dirname(page), file) : page,
        anchor,
      })),
    );
    const dead = links.filter(
      ({ path, anchor }) => !existsSync(join(root, path)) || (anchor && !anchorsOf(path).includes(anchor)),
    );
    expect([links.length > 50, dead]).toEqual([true, []]);
  });

  it('get a newcomer to a first fix in under 1,500 words', () =>
    expect(`${read('README.md')} ${read('docs/first-day.md')}`.split(/\s+/).length).toBeLessThan(1500));
});

describe('the CLI', () => {
  it.each(ALL_COMMANDS.map((spec) => wordsOf(spec).join(' ')))('shows an example in the help of %s', async (name) => {
    expect(await new Project().cli(...name.split(' '), '--help')).toMatchObject({
      code: 0,
      stdout: expect.stringContaining(`Example:\n  inferno-regression ${name}`),
    });
  });

  it.each([['run', '--nothing'], ['run', '--retries', 'x'], ['run', '--shard'], ['nothing'], ['compare', 'one'], []])(
    'exits 1 on the bad usage %s %s',
    async (...args) => {
      expect(await new Project().cli(...args)).toMatchObject({
        code: 1,
        stdout: '',
        stderr: expect.stringMatching(/\w/),
      });
    },
  );

  it.each([
    ['--a_b --no-a-b --skip_a_b', '--a-b=true --a-b=false --a-b=false'],
    ['-m false x --a-b=t', '--a-b=false x --a-b=true'],
    ['-p0.1 -mp 3', '--poll=0.1 --a-b=true --poll=3'],
    ['-i a:1 b:c:2 x --in=d:3 e:4', '--in=a:1 --in=b:c:2 x --in=d:3 --in=e:4'],
    ['-n a b -m -n', '--list=a --list=b --a-b=true'],
  ])("reads %s as Ruby's CLI does", (words, rewritten) => {
    const flags = [
      { name: 'a-b', short: 'm' },
      { name: 'poll', short: 'p', takes: 'seconds' },
      { name: 'in', short: 'i', takes: 'pairs' },
      { name: 'list', short: 'n', takes: 'list' },
    ];
    expect(fromThor(words.split(' '), flags).join(' ')).toBe(rewritten);
  });
});

describe('a report in format 1', () => {
  const stored = join(root, '__tests__/fixtures/report-1');

  it('still validates, merges and is accepted', async () => {
    const project = new Project().withSamples();
    expect(isReport(JSON.parse(readFileSync(join(stored, 'report.json'), 'utf8')))).toBe(true);
    expect(await project.cli('merge', stored)).toMatchObject({
      code: 3,
      stdout: expect.stringContaining('1 regression, 1 drift'),
    });
    expect((await project.cli('accept', 'inferno-report')).code).toBe(0);
    expect(project.read('execution_scripts/server_expected.json')).toContain('Patient.birthDate is missing.');
  });

  it('from a later release asks for an upgrade', async () => {
    expect((await new Project({ 'r/report.json': { version: 2 } }).cli('accept', 'r')).stderr).toContain('Upgrade');
  });
});
