import { compileSchema } from '../support/compile-schema.js';
import type { Report } from './report.js';
import { reportSchema } from './report-schema.js';

export const validate = compileSchema<Report>(reportSchema);
