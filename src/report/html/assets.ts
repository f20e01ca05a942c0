// The page's script and styles, built from `browser/`. The bundle holds the two texts in place of this module.
import { fileURLToPath } from 'node:url';
import { buildSync } from 'esbuild';

function built(name: string): string {
  const entryPoints = [fileURLToPath(new URL(`browser/${name}`, import.meta.url))];
  const { outputFiles } = buildSync({ entryPoints, bundle: true, minify: true, target: 'es2022', write: false });
  return outputFiles.map(({ text }) => text).join('');
}

export const SCRIPT = built('main.ts');
export const STYLE = built('page.css');
