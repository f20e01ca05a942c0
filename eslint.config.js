import css from '@eslint/css';
import js from '@eslint/js';
import { defineConfig } from 'eslint/config';
import globals from 'globals';
import typescript from 'typescript-eslint';

/** A folder of src/ may import only from those before it. The two edges stand side by side. */
const LAYERS = [
  'support',
  'ruby-regex',
  'script',
  'inferno',
  'secrets',
  'load',
  'check',
  'evidence',
  'comparer',
  'orchestrator',
  'causes',
  'verdict',
  'report',
  'kit',
  'launcher',
  'report-folder',
  'baselines',
  'base',
  'job',
];
const EDGES = ['action', 'cli'];

/** These have one job each, and touch only what it needs. */
const ONLY = {
  launcher: ['support', 'inferno', 'check', 'kit'],
  'report-folder': ['support', 'secrets', 'orchestrator', 'verdict', 'report'],
  baselines: [
    'support',
    'script',
    'inferno',
    'check',
    'comparer',
    'orchestrator',
    'verdict',
    'report',
    'report-folder',
  ],
};

/** These only compute. */
const PURE = ['evidence', 'comparer', 'causes', 'verdict', 'report'];

const importRules = [...LAYERS, ...EDGES].map((folder) => {
  const later = LAYERS.includes(folder) ? LAYERS.slice(LAYERS.indexOf(folder) + 1) : [];
  const foreign = LAYERS.filter((other) => other !== folder && ONLY[folder]?.includes(other) === false);
  const banned = [...later, ...foreign, ...EDGES.filter((edge) => edge !== folder)];
  const patterns = [{ regex: `^(\\.\\./)+(${banned.join('|')})/`, message: 'Imports run from the edges inwards.' }];
  if (folder !== 'action') patterns.push({ regex: '^@actions/', message: "GitHub's libraries belong to the action." });
  if (PURE.includes(folder))
    patterns.push({ regex: '^node:(fs|child_process|net|http)', message: 'This folder is pure.' });
  const lazyImports = patterns.map(({ regex, message }) => ({
    selector: `ImportExpression[source.value=/${regex.replaceAll('/', '\\u002F')}/]`,
    message,
  }));
  return {
    files: [`src/${folder}/**/*.ts`],
    rules: { 'no-restricted-imports': ['error', { patterns }], 'no-restricted-syntax': ['error', ...lazyImports] },
  };
});

export default defineConfig(
  { ignores: ['dist/', 'inferno-report/'] },
  { languageOptions: { globals: globals.node } },
  {
    files: ['**/*.{js,cjs,mjs,ts,mts}'],
    extends: [js.configs.recommended, typescript.configs.recommended],
    rules: { '@typescript-eslint/no-unused-vars': ['error', { ignoreRestSiblings: true }] },
  },
  { files: ['src/**/*.css'], plugins: { css }, language: 'css/css', extends: ['css/recommended'] },
  // The type checker does not see the tests, so nothing else would find a missing import there.
  { files: ['__tests__/**/*.ts'], rules: { 'no-undef': 'error' } },
  { files: ['__tests__/**/*browser*'], languageOptions: { globals: globals.browser } },
  {
    files: ['src/**/*.ts'],
    extends: [typescript.configs.strictTypeChecked],
    languageOptions: { parserOptions: { projectService: true } },
    rules: { '@typescript-eslint/restrict-template-expressions': ['error', { allowNumber: true }] },
  },
  importRules,
);
