import { randomInt, randomUUID } from 'node:crypto';
import { readFileSync } from 'node:fs';

export const catalog = JSON.parse(readFileSync(new URL('suites.json', import.meta.url), 'utf8'));

const DIGITS = '0123456789abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ';
const CREDENTIAL_FIELDS = {
  auth_info:
    'auth_type use_discovery token_url auth_url requested_scopes client_id client_secret redirect_url pkce_support pkce_code_challenge_method auth_request_method encryption_algorithm kid jwks access_token refresh_token issue_time expires_in name',
  oauth_credentials:
    'access_token refresh_token token_url client_id client_secret token_retrieval_time expires_in name',
};

let lastTime = 0;
/** Inferno's writes are slow enough that no two have the same time. */
export const timestamp = () =>
  new Date((lastTime = Math.max(lastTime + 1, Date.now()))).toISOString().replace('Z', '+00:00');

export const idOf = (ref) => ref.test_id ?? ref.test_group_id ?? ref.test_suite_id;

function index(json, key, parent, nodes) {
  const node = { ...json, ref: { [key]: json.id }, isTest: key === 'test_id', parent };
  nodes.set(node.id, node);
  node.children = [
    ...(json.test_groups ?? []).map((group) => index(group, 'test_group_id', node, nodes)),
    ...(json.tests ?? []).map((test) => index(test, 'test_id', node, nodes)),
  ];
  return node;
}

function storedCredentials(name, type, value) {
  const fields = { ...(typeof value === 'string' ? JSON.parse(value) : value), name };
  const unknown = Object.keys(fields).filter((field) => !CREDENTIAL_FIELDS[type].split(' ').includes(field));
  if (unknown.length > 0) throw new Error(`Unknown attributes: ${unknown.join(', ')}`);
  if (fields.access_token)
    fields[type === 'auth_info' ? 'issue_time' : 'token_retrieval_time'] ??= timestamp().replace(/\.\d+/, '');
  return JSON.stringify(fields, CREDENTIAL_FIELDS[type].split(' '));
}

export class Session {
  id = Array.from({ length: 11 }, () => DIGITS[randomInt(DIGITS.length)]).join('');
  nodes = new Map();
  data = new Map();
  results = [];
  runs = [];

  constructor(suiteId, options) {
    const withFirstValue = ({ id, list_options: [{ value }] }) =>
      options.find((option) => option.id === id) ?? { id, value };
    this.options = catalog.trees[suiteId].suite_options.map(withFirstValue);
    this.tree = catalog.trees[[suiteId, ...this.options.map(({ value }) => value)].join(' ')] ?? catalog.trees[suiteId];
    index(this.tree, 'test_suite_id', undefined, this.nodes);
  }

  toJSON() {
    return { id: this.id, suite_options: this.options, test_suite: this.tree, test_suite_id: this.tree.id };
  }

  save({ name, type }, value) {
    const isBlank = value === undefined || value === null || `${value}`.trim() === '';
    const text = typeof value === 'string' ? value : JSON.stringify(value);
    this.data.set(
      name.toLowerCase(),
      isBlank ? null : type in CREDENTIAL_FIELDS ? storedCredentials(name, type, value) : text,
    );
  }

  load({ name, type }) {
    const value = this.data.get(name.toLowerCase()) ?? null;
    return type === 'checkbox' ? JSON.parse(value ?? '[]') : type in CREDENTIAL_FIELDS ? (value ?? '{}') : value;
  }

  applyPreset({ inputs }) {
    const isChosen = ({ name, value }) => this.options.some((option) => option.id === name && option.value === value);
    for (const { name, value, value_for_options: choices } of inputs) {
      const input = catalog.trees[this.tree.id].inputs.find((declared) => declared.name === name);
      if (input) this.save(input, choices?.find(({ options }) => options.every(isChosen))?.value ?? value);
    }
  }

  addResult(run, node, fields) {
    const time = timestamp();
    const result = {
      id: randomUUID(),
      created_at: time,
      updated_at: time,
      optional: node.optional ?? false,
      test_run_id: run.id,
      test_session_id: this.id,
      ...{ inputs: [], outputs: [], requests: [] },
      ...node.ref,
      ...fields,
    };
    this.results.push(result);
    return result;
  }

  latest() {
    return [...new Map(this.results.map((result) => [idOf(result), result])).values()].sort((a, b) =>
      a.created_at.localeCompare(b.created_at),
    );
  }
}
