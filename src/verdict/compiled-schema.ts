import reportSchema from '../../schemas/report.schema.json' with { type: 'json' };
import { compileSchema } from '../support/compile-schema.js';
import type { Report } from './report.js';

export const validate = compileSchema<Report>(reportSchema);
