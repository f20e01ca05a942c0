import { scriptSchema } from '../schema.js';
import { compileSchema } from '../../support/compile-schema.js';

export const validate = compileSchema(scriptSchema);
