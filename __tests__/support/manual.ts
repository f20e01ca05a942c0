import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { parse } from 'yaml';
import { root } from './project.js';

export const pageOf = (name) => readFileSync(join(root, name), 'utf8');

export const PAGES = [
  'README.md',
  'CHANGELOG.md',
  ...readdirSync(join(root, 'docs')).flatMap((name) => (name.endsWith('.md') ? `docs/${name}` : [])),
];

export const yamlIn = (text) => [...text.matchAll(/^```yaml\n([^]*?)^```/gm)].map(([, block]) => block);

/** The files that the README and the guide give, by the names in their first lines. */
export const filesOfGuide = () =>
  Object.fromEntries(
    ['README.md', 'docs/first-day.md']
      .map(pageOf)
      .flatMap(yamlIn)
      .map((text) => [/^# (\S+)/.exec(text)[1], text]),
  );

/** The first YAML block under a heading of the recipes. */
export const recipe = (heading) => parse(yamlIn(pageOf('docs/recipes.md').split(`## ${heading}\n`)[1])[0]);
