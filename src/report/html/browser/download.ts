// A browser will not download one local file from another, so the page holds its own gzipped copy of each.
import { all } from './dom.js';

async function save(name: string, base64: string): Promise<void> {
  const gzipped = new Blob([Uint8Array.from(atob(base64), (byte) => byte.charCodeAt(0))]);
  const file = await new Response(gzipped.stream().pipeThrough(new DecompressionStream('gzip'))).blob();
  Object.assign(document.createElement('a'), { href: URL.createObjectURL(file), download: name }).click();
}

export function enableDownloads(): void {
  for (const link of all<HTMLAnchorElement>('a[data-gzip]'))
    link.addEventListener('click', (event) => {
      event.preventDefault();
      void save(link.download, link.dataset.gzip ?? '');
    });
}
