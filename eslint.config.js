import css from '@eslint/css';
import js from '@eslint/js';
import { defineConfig } from 'eslint/config';
import globals from 'globals';
import typescript from 'typescript-eslint';

/** A folder of src/ may import only from those before it. The two edges stand side by side. */
const LAYERS = [
  'support',
  'script',
  'inferno',
  'diagnosis',
  'comparer',
  'orchestrator',
  'verdict',
  'report',
  'launcher',
  'job',
];
const EDGES = ['action', 'cli'];

/** These only compute. */
const PURE = ['diagnosis', 'comparer', 'verdict'];

const importRules = [...LAYERS, ...EDGES].map((folder) => {
  const later = LAYERS.includes(folder) ? LAYERS.slice(LAYERS.indexOf(folder) + 1) : [];

  const banned = [...later, ...EDGES.filter((edge) => edge !== folder)];
  const patterns = [{ regex: `^(\\.\\./)+(${banned.join('|')})/`, message: 'Imports run from the edges inwards.' }];
  if (folder !== 'action') patterns.push({ regex: '^@actions/', message: "GitHub's libraries belong to the action." });
  if (PURE.includes(folder))
    patterns.push({
      regex: '^node:(fs|child_process|net|http)',
      allowImportNames: ['BlockList', 'isIP'],
      message: 'This folder is pure.',
    });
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
  { files: ['__tests__/browser/*', '__tests__/**/*browser*'], languageOptions: { globals: globals.browser } },
  {
    files: ['src/**/*.ts'],
    extends: [typescript.configs.strictTypeChecked],
    languageOptions: { parserOptions: { projectService: true } },
    rules: { '@typescript-eslint/restrict-template-expressions': ['error', { allowNumber: true }] },
  },
  importRules,
);
