import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { parse } from 'yaml';
import { root } from './project.js';

export const pageOf = (name) => readFileSync(join(root, name), 'utf8');

/** The first YAML block under a heading of the recipes. */
export const recipeText = (heading) =>
  /^```yaml\n([^]*?)^```/m.exec(pageOf('docs/recipes.md').split(`## ${heading}\n`)[1])[1];

export const recipe = (heading) => parse(recipeText(heading));
