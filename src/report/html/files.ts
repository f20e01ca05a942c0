// The files of the report folder, as the page offers them.
import { posix } from 'node:path';
import { uriEscape } from '../../support/encodings.js';
import type { Links } from '../links.js';
import { markup, type Content } from './markup.js';

export interface PageFiles {
  /** PNGs, by their names in the folder. */
  readonly pictures?: ReadonlyMap<string, Buffer>;
  /** Gzipped copies of the files that the page can offer as downloads. */
  readonly downloads?: ReadonlyMap<string, Buffer>;
  /** The page is served without its folder. */
  readonly isAlone?: boolean;
}

export type FileLink = (text: string, path: string | undefined) => Content;

export function fileLinks({ downloads, isAlone }: PageFiles, { artifact }: Links): FileLink {
  return (text, path) => {
    if (!path) return undefined;
    if (isAlone)
      return markup` · ${text}: <code>${path}</code> in ${artifact ? markup`<a href="${artifact.url}">the artifact</a>` : 'the artifact'}`;
    const copy = downloads?.get(path);
    // Without a copy, a browser that will not download a local file shows it in another tab.
    const how = copy ? markup`data-gzip="${copy.toString('base64')}"` : markup`target="_blank"`;
    return markup` · <a href="./${path.split('/').map(uriEscape).join('/')}" download="${posix.basename(path)}" ${how}>${text}</a>`;
  };
}
