// The links of a Bulk Data export after its kick-off: the job's status, and its files. Their URLs are new for each job.
import { pathOf } from '../../inferno/requests.js';
import { asText } from '../../support/values.js';
import { wasServed, type TestFacts } from '../evidence/suite-tests.js';
import { code, type Need } from './need.js';
import { answerOf } from './request-needs.js';

/** The values of a test's inputs with such a name, which earlier tests took from the server's replies. */
const valuesOf = ({ result }: TestFacts, name: RegExp): string[] =>
  (result.inputs ?? []).filter((input) => name.test(input.name)).map(({ value }) => asText(value));

export function exportNeedOf(test: TestFacts): Need | undefined {
  const failed = test.failedExchange;
  if (!failed || wasServed(failed) || test.expectedStatuses.some((status) => status >= 400)) return undefined;
  const { status = 0 } = failed.request;
  const isAmong = (name: RegExp): boolean =>
    valuesOf(test, name).some((value) => value.includes(pathOf(failed.request)));
  const need = (id: string, title: string): Need => ({ id, kind: 'defect', title: () => title });

  if (isAmong(/polling_url$/))
    return need(`export-status-${status ?? ''}`, `The status request of an export ${answerOf(failed)}`);
  if (!isAmong(/status_output$|download_url$/) && !pathOf(failed.request).endsWith('.ndjson')) return undefined;
  if ((status === 401 || status === 403) && valuesOf(test, /requires_access_token$/).includes('false'))
    return need(
      'export-requires-token',
      `The manifest has ${code('requiresAccessToken: false')}, but without a token the download of its file ${answerOf(failed)}`,
    );
  return need(
    `export-file-${status ?? ''}`,
    `The download of an exported file, ${code(failed.shown)}, ${answerOf(failed)}`,
  );
}
