// The flags with which the CLI runs a script as this job did, so that a report can give a whole command.
import { isAbsolute } from 'node:path';
import { givenUrl } from '../inferno/address.js';
import type { WorkflowInput } from '../script/workflow-inputs.js';
import { isSecretValue, SETTINGS } from '../support/secrets/names.js';
import type { Secrets } from '../support/secrets/secrets.js';
import { OPTION_ROWS } from '../support/option-table.js';
import type { Options } from '../support/options.js';
import { asRecord, asText } from '../support/values.js';
import { isWithin, type Workspace } from '../support/workspace.js';
import type { RerunFlag } from '../verdict/report.js';

export function givenFlags(options: Options): RerunFlag[] {
  const passedOn = OPTION_ROWS.filter(([, { isPassedOn }]) => isPassedOn).flatMap(([name, row]) => {
    const values = row.isList ? options.lines(name) : [options.word(name)];
    return values.flatMap((value) => (value === undefined || value === row.default ? [] : { name, value }));
  });
  // The environment may give this one.
  const url = givenUrl(options);
  return url ? [...passedOn, { name: 'inferno-base-url', value: url }] : passedOn;
}

/** It stands for the environment variable of that name. */
const variableFor = (...names: string[]): string =>
  `<SECRET:${names.join('_').replace(/\W/g, '_').replace(/^\d/, '_$&').toUpperCase()}>`;

const asYaml = (text: string): string =>
  /^\w(?:[\w./=+-]|:(?=\S))*$/.test(text) && !/^null$/i.test(text) ? text : JSON.stringify(text);

function inputFlag({ key, value, structured, secret }: WorkflowInput, secrets: Secrets): RerunFlag {
  const isSecret = (name: string, text: string): boolean =>
    text !== '' && ((secret && !SETTINGS.test(name)) || isSecretValue({ name }) || secrets.redact(text) !== text);
  const fields = structured ? asRecord(value) : undefined;
  const field = ([name, fieldValue]: [string, unknown]): string =>
    `${asYaml(name)}: ${isSecret(name, asText(fieldValue)) ? `'${variableFor(key, name)}'` : JSON.stringify(fieldValue)}`;
  const whole = isSecret(key, value) ? `'${variableFor(key)}'` : structured ? value : asYaml(value);
  const written = fields ? `{ ${Object.entries(fields).map(field).join(', ')} }` : whole;
  return { name: secret ? 'secret-inputs' : 'inputs', value: `${asYaml(key)}: ${written}` };
}

export function rerunFlags(
  given: readonly RerunFlag[],
  inputs: readonly WorkflowInput[],
  secrets: Secrets,
  workspace: Workspace,
): RerunFlag[] {
  const portable = ({ name, value }: RerunFlag): RerunFlag => {
    if (secrets.redact(value) !== value) return { name, value: variableFor(name) };
    return { name, value: isAbsolute(value) && isWithin(workspace.root, value) ? workspace.name(value) || '.' : value };
  };
  return [...given.map(portable), ...inputs.map((input) => inputFlag(input, secrets))];
}
