// Takes advice out of what the product printed, and applies it as it stands.
import { parse, parseDocument } from 'yaml';
import { SCRIPT } from './scripts.js';

/** Puts each `allow` entry in the text where the text says. */
export function pasteAllowEntries(project, text, path = SCRIPT) {
  const document = parseDocument(project.read(path));
  const entries = [...text.matchAll(/put this under (comparison_config[^:]*):\n( *)(- test: .*(?:\n\2 {2}\S.*)+)/g)];
  if (entries.length === 0) throw new Error(`No allow entry in:\n${text}`);
  for (const [, place, indent, entry] of entries) {
    const keys = place.split(' > ');
    document.setIn(keys, [
      ...(document.getIn(keys)?.toJSON?.() ?? document.getIn(keys) ?? []),
      ...parse(indent + entry),
    ]);
  }
  project.write({ [path]: `${document}` });
}
