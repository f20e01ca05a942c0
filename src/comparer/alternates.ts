import type { SessionData } from '../inferno/run-inputs.js';
import type { Condition, SessionSpec } from '../script/script.js';
import { asText } from '../support/values.js';

export interface ConditionValues {
  baseUrl: string;
  configurationMessages: string[];
  data: SessionData;
  env: NodeJS.ProcessEnv;
}

function holds(
  { field, matches, notMatches }: Condition,
  { baseUrl, configurationMessages, data, env }: ConditionValues,
): boolean {
  let values = configurationMessages;
  if (field === 'inferno_base_url') values = [baseUrl];
  else if (field.startsWith('env.')) values = [asText(env[field.slice('env.'.length)])];
  else if (field.startsWith('inputs.')) values = [asText(data.get(field.slice('inputs.'.length)))];
  return (!matches || values.some((value) => matches.test(value))) && !values.some((value) => notMatches?.test(value));
}

const describe = ({ field, matches, notMatches }: Condition): string =>
  `${field} ${[matches && `matches /${matches.source}/`, notMatches && `does not match /${notMatches.source}/`].filter(Boolean).join(' and ')}`;

export const describeConditions = (conditions: readonly Condition[]): string => conditions.map(describe).join(', and ');

/** The first alternate whose conditions all hold, with the reason; else the default. */
export function chooseExpectedFile(session: SessionSpec, given: ConditionValues): { path: string; reason?: string } {
  const alternate = session.alternates.find(({ conditions }) =>
    conditions.every((condition) => holds(condition, given)),
  );
  if (!alternate) return { path: session.expectedFile.text };
  return { path: alternate.file.text, reason: describeConditions(alternate.conditions) };
}
