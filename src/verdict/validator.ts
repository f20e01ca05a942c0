import { compileSchema } from '../support/compile-schema.js';
import { reportSchema } from './report-schema.js';
import type { Report } from './report.js';

export const validate = compileSchema<Report>(reportSchema);
