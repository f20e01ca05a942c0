import { existsSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { root } from './project.js';

/** Real scripts and expected results from the Inferno Framework's test kits. They are not part of this repository. */
export const corpus = process.env.INFERNO_CORPUS ?? join(root, '../shared/corpus');
export const hasCorpus = existsSync(corpus);
export const LARGEST = join(corpus, 'us-core/us_core_server_800_expected.json');

export const corpusFiles = (ending) =>
  hasCorpus
    ? readdirSync(corpus, { recursive: true })
        .filter((name) => name.endsWith(ending))
        .map((name) => join(corpus, name))
    : [];

/** Skips the test, and says why, where the corpus is absent. */
export const needCorpus = (context) => context.skip(!hasCorpus, 'needs the corpus: set INFERNO_CORPUS');

/** Public FHIR data sets, in the folders `reference`, `synthea` and `bulk`. `docs/development.md` says where they are from. */
export const dataSets = process.env.INFERNO_DATA ?? join(corpus, '../data');
export const hasDataSets = existsSync(dataSets);
