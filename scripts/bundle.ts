// Builds dist/, schemas/, and the options in action.yml and the manual. With --check, fails if the committed ones differ from a fresh build.
import { existsSync, mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join, relative } from 'node:path';
import { pathToFileURL } from 'node:url';
import { Ajv } from 'ajv';
import standalone from 'ajv/dist/standalone/index.js';
import { build } from 'esbuild';
import { format, resolveConfig } from 'prettier';
import { createGenerator } from 'ts-json-schema-generator';
import { BOOT_FOLDER } from '../src/launcher/kit/home.js';
import { scriptSchema } from '../src/script/schema.js';
import { AJV_OPTIONS } from '../src/support/compile-schema.js';
import { withInputs, withOptionTables } from './options.js';

// `.ci/run` checks the bundle once, before its tests.
if (process.env.SKIP_BUNDLE) process.exit();

const root = join(import.meta.dirname, '..');

const json = (value) => `${JSON.stringify(value, null, 2)}\n`;
const isCheck = process.argv.includes('--check');

/** Every number in a report is a count. */
const asCounts = (_, value) => (value?.type === 'number' ? { ...value, type: 'integer', minimum: 0 } : value);
const reportType = { path: join(root, 'src/verdict/report.ts'), tsconfig: join(root, 'tsconfig.json'), type: 'Report' };
const generator = createGenerator({ ...reportType, additionalProperties: true, topRef: false, skipTypeCheck: true });
const reportSchema = JSON.parse(JSON.stringify(generator.createSchema('Report'), asCounts));
// The source imports it.
if (!isCheck) writeFileSync(join(root, 'schemas/report.schema.json'), json(reportSchema));

async function rewritten(file, rewrite) {
  const filepath = join(root, file);
  return [
    file,
    await format(rewrite(readFileSync(filepath, 'utf8')), { ...(await resolveConfig(filepath)), filepath }),
  ];
}

/** Compiling a schema takes longer than a small script runs, so the bundle holds ajv's output. */
const precompiledSchemas = {
  name: 'precompiled-schemas',
  setup(bundler) {
    bundler.onLoad({ filter: /compiled-schema\.ts$/ }, async ({ path }) => {
      const { validate } = await import(pathToFileURL(path).href);
      const ajv = new Ajv({ ...AJV_OPTIONS, code: { source: true, esm: true } });
      return { contents: standalone(ajv, ajv.compile(validate.schema)), resolveDir: root };
    });
  },
};

/** The page's script and styles are built now, so that the bundle needs no esbuild. */
const inlinedAssets = {
  name: 'inlined-assets',
  setup(bundler) {
    bundler.onLoad({ filter: /src.report.html.assets\.ts$/ }, async ({ path }) => {
      const texts = Object.entries(await import(pathToFileURL(path).href));
      return { contents: texts.map(([name, text]) => `export const ${name} = ${JSON.stringify(text)};`).join('\n') };
    });
  },
};

/** Playwright finds its own files by their paths, so those that drive a browser are copied and not bundled. */
const PLAYWRIGHT = 'node_modules/playwright-core';
const PLAYWRIGHT_FILES = [
  'index.js',
  'browsers.json',
  'lib/bootstrap.js',
  'lib/coreBundle.js',
  'lib/utilsBundle.js',
  'lib/utilsBundle.js.LICENSE',
];
const ofPlaywright = (name) => readFileSync(join(root, PLAYWRIGHT, name), 'utf8').replaceAll('\r\n', '\n');

/** Leaves an import out of a bundle, to be loaded from `path` in dist/. */
const beside = (filter, path) => ({
  name: path,
  setup: (bundler) => bundler.onResolve({ filter }, () => ({ path, external: true })),
});

function licences(inputs) {
  const folders = new Set(inputs.flatMap((input) => /^.*node_modules\/(@[^/]+\/)?[^/]+/.exec(input)?.[0] ?? []));
  const notices = [...folders].sort().map((folder) => {
    const { name, version, license } = JSON.parse(readFileSync(join(root, folder, 'package.json'), 'utf8'));
    const files = readdirSync(join(root, folder)).filter((file) => /^(licen[cs]e|notice)/i.test(file));
    const texts = files.sort().map((file) =>
      readFileSync(join(root, folder, file), 'utf8')
        .replaceAll('\r', '')
        .trim(),
    );
    return [`${name} ${version} (${license ?? 'no licence stated'})`, ...texts].join('\n\n');
  });
  return `${notices.join(`\n\n${'-'.repeat(80)}\n\n`)}\n`;
}

const bundle = (options) =>
  build({
    absWorkingDir: root,
    outdir: 'dist',
    bundle: true,
    // Node's loader for ES modules takes a tenth of our start.
    format: 'cjs',
    platform: 'node',
    target: 'node20',
    // jsonc-parser's main file hides its imports from bundlers.
    alias: { 'jsonc-parser': 'jsonc-parser/lib/esm/main.js' },
    minifyWhitespace: true,
    minifySyntax: true,
    lineLimit: 400,
    legalComments: 'none',
    plugins: [precompiledSchemas, inlinedAssets, beside(/^playwright-core$/, './playwright/index.js')],
    metafile: true,
    write: false,
    ...options,
  });

/** A bundle, and the launcher that turns Node's compile cache on before it is loaded. */
const program = (launcher, name, entry) =>
  Promise.all([
    bundle({
      entryPoints: { [name]: entry },
      outExtension: { '.js': '.cjs' },
      banner: { js: "const __bundleUrl = require('node:url').pathToFileURL(__filename).href;" },
      define: { 'import.meta.url': '__bundleUrl' },
      supported: { 'dynamic-import': false },
    }),
    bundle({ entryPoints: { [launcher]: 'src/launch.ts' }, define: { BUNDLE_NAME: `"${name}"` } }),
  ]);

const builds = (
  await Promise.all([program('index', 'action', 'src/action/index.ts'), program('cli', 'cli', 'src/cli/index.ts')])
).flat();
const outputFiles = builds.flatMap((built) => built.outputFiles);
const inputs = builds.flatMap(({ metafile }) => Object.keys(metafile.inputs));

// A plugin whose filter no longer fits its file would leave the slow tool in the bundle, with no error.
const replaced = inputs.find((input) => /node_modules\/(ajv\/dist\/core|esbuild\/)/.test(input));
if (replaced) throw new Error(`${replaced} is in the bundle, so the filter of a plugin above has stopped matching`);

const files = new Map([
  ...outputFiles.map(({ path, text }) => [relative(root, path), text]),
  ...readdirSync(BOOT_FOLDER).map((name) => [`dist/boot/${name}`, readFileSync(join(BOOT_FOLDER, name), 'utf8')]),
  ...PLAYWRIGHT_FILES.map((name) => [`dist/playwright/${name}`, ofPlaywright(name)]),
  ['dist/playwright/package.json', json({ version: JSON.parse(ofPlaywright('package.json')).version })],
  ['dist/package.json', json({ type: 'commonjs' })],
  ['dist/licenses.txt', licences([...inputs, PLAYWRIGHT])],
  ['schemas/script.schema.json', json(scriptSchema)],
  ['schemas/report.schema.json', json(reportSchema)],
  await rewritten('action.yml', withInputs),
  await rewritten('docs/action.md', withOptionTables),
]);

if (isCheck) {
  const present = ['dist', 'schemas']
    .flatMap((folder) => readdirSync(join(root, folder), { recursive: true, withFileTypes: true }))
    .filter((entry) => entry.isFile())
    .map((entry) => relative(root, join(entry.parentPath, entry.name)));
  const differs = (file) => !existsSync(join(root, file)) || readFileSync(join(root, file), 'utf8') !== files.get(file);
  const stale = [...new Set([...present, ...files.keys()])].filter(differs);
  console.log(
    stale.length > 0 ? `Out of date; run "npm run bundle":\n${stale.join('\n')}` : 'dist/ and schemas/ are current.',
  );
  process.exitCode = stale.length > 0 ? 1 : 0;
} else {
  rmSync(join(root, 'dist'), { recursive: true, force: true });
  for (const [file, text] of files) {
    mkdirSync(join(root, file, '..'), { recursive: true });
    writeFileSync(join(root, file), text, { mode: file === 'dist/cli.js' ? 0o755 : 0o644 });
  }
}
