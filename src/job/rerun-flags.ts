// The flags with which the CLI runs a script as this job did, so that a report can give a whole command.
import { isAbsolute } from 'node:path';
import { givenUrl } from '../inferno/address.js';
import type { WorkflowInput } from '../script/workflow-inputs.js';
import { isSecretText, SETTINGS } from '../secrets/names.js';
import type { Secrets } from '../secrets/secrets.js';
import type { Options } from '../support/options.js';
import { asRecord, asText } from '../support/values.js';
import { isWithin, type Workspace } from '../support/workspace.js';
import type { RerunFlag } from '../verdict/report.js';

/** With the value that need not be given. */
const ONE_VALUE = {
  'kit-services': 'auto',
  'validator-image': '',
  'validator-memory': '',
  'terminology-server': '',
  'kit-listen': '',
  'start-command': '',
  'ready-timeout': '120',
  'working-directory': '.',
  'allow-commands': 'by-name',
  'compare-messages': 'true',
  'compare-result-message': 'true',
  'default-poll-timeout': '120',
  'command-timeout': '900',
};
const ONE_A_LINE = ['kit', 'ca-certificate', 'allow-paths'];

export function givenFlags(options: Options): RerunFlag[] {
  const all = [
    ...ONE_A_LINE.flatMap((name) => options.lines(name).map((value) => ({ name, value, usual: '' }))),
    { name: 'inferno-base-url', value: givenUrl(options) ?? '', usual: '' },
    ...Object.entries(ONE_VALUE).map(([name, usual]) => ({ name, value: options.word(name) ?? usual, usual })),
  ];
  return all.filter(({ value, usual }) => value !== usual).map(({ name, value }) => ({ name, value }));
}

/** It stands for the environment variable of that name. */
const variableFor = (...names: string[]): string =>
  `<SECRET:${names.join('_').replace(/\W/g, '_').replace(/^\d/, '_$&').toUpperCase()}>`;

const asYaml = (text: string): string =>
  /^\w(?:[\w./=+-]|:(?=\S))*$/.test(text) && !/^null$/i.test(text) ? text : JSON.stringify(text);

function inputFlag({ key, value, structured, secret }: WorkflowInput, secrets: Secrets): RerunFlag {
  const isSecret = (name: string, text: string): boolean =>
    text !== '' && ((secret && !SETTINGS.test(name)) || isSecretText({ name }) || secrets.redact(text) !== text);
  const fields = structured ? asRecord(value) : undefined;
  const field = ([name, held]: [string, unknown]): string =>
    `${asYaml(name)}: ${isSecret(name, asText(held)) ? `'${variableFor(key, name)}'` : JSON.stringify(held)}`;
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
