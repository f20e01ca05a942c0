#!/usr/bin/env node
// Sets the process up, and then loads a bundle.
import module from 'node:module';
import { setFlagsFromString } from 'node:v8';
import { userCache } from './support/user-cache.js';

declare const BUNDLE_NAME: string;

// V8 would spend longer optimizing undici's WebAssembly parser than we spend in it, and hold up the exit to finish.
setFlagsFromString('--no-wasm-tier-up');
setFlagsFromString('--no-wasm-dynamic-tiering');

// Node 20 has none.
(module as { enableCompileCache?: (folder: string) => unknown }).enableCompileCache?.(userCache('compiled'));

module.createRequire(__filename)(`./${BUNDLE_NAME}.cjs`);
