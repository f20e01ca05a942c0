import { join } from 'node:path';
import type { RunnerTools } from '../launcher/kit/runner-tools.js';

async function cacheClient() {
  const client = await import('@actions/cache');
  return client.isFeatureAvailable() ? client : undefined;
}

/** The runner's tool cache, and GitHub's cache. */
export const runnerTools: RunnerTools = {
  async rubyFolders() {
    if (!process.env.RUNNER_TOOL_CACHE) return [];
    const { find, findAllVersions } = await import('@actions/tool-cache');
    const newestFirst = findAllVersions('Ruby').sort((a, b) => b.localeCompare(a, 'en', { numeric: true }));
    return newestFirst.map((version) => join(find('Ruby', version), 'bin'));
  },
  cache: {
    restore: async (paths, prefix) => (await cacheClient())?.restoreCache(paths, prefix, [prefix]),
    save: async (paths, key) => (await cacheClient())?.saveCache(paths, key),
  },
};
