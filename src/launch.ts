#!/usr/bin/env node
// Sets the process up, and then loads a bundle.
import module from 'node:module';
import { userCache } from './support/user-cache.js';

declare const BUNDLE_NAME: string;

// Node 20 has none.
(module as { enableCompileCache?: (folder: string) => unknown }).enableCompileCache?.(userCache('compiled'));

module.createRequire(__filename)(`./${BUNDLE_NAME}.cjs`);
