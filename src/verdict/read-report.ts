import { parseJson } from '../support/json.js';
import { Failure } from '../support/problem.js';
import { decodeText } from '../support/text-file.js';
import { isRecord } from '../support/values.js';
import { validate } from './compiled-schema.js';
import { upgraded } from './older-reports.js';
import type { Report } from './report.js';

/** A report may come from a fork's run, so nothing in it is taken on trust. */
export function parseReport(bytes: Buffer, file: string): Report {
  const report = parseJson(decodeText(bytes, file), file);
  if (validate(report)) return upgraded(report);
  if (isRecord(report) && typeof report.version === 'number' && report.version > 1) {
    throw new Failure(`${file} has format version ${report.version}`, {
      hint: 'Upgrade inferno-regression to read it.',
    });
  }
  const [fault] = validate.errors ?? [];
  throw new Failure(
    `${file} is not an inferno-regression report: ${fault?.instancePath ?? ''} ${fault?.message ?? ''}`,
  );
}
