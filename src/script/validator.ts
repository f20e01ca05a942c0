import { compileSchema } from '../support/compile-schema.js';
import { scriptSchema } from './schema.js';

export const validate = compileSchema(scriptSchema);
