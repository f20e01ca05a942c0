import { randomUUID } from 'node:crypto';
import { setTimeout as sleep } from 'node:timers/promises';
import { GROUP_BLOCKS, testFor, Verdict } from './kit.js';
import { idOf, timestamp } from './session.js';

/** By id, with their headers and bodies. */
export const fullRequests = new Map();

const WORST_FIRST = ['cancel', 'wait', 'running', 'error', 'fail', 'skip', 'pass', 'omit'];

export function requestSummary(direction, verb, url, status, details) {
  const summary = { id: randomUUID(), direction, status, timestamp: timestamp(), url, verb };
  fullRequests.set(summary.id, { ...summary, request_headers: [], response_headers: [], ...details });
  return summary;
}

function rollUp(results) {
  const required = results.filter(({ optional }) => !optional);
  if (results.some(({ result }) => result === 'wait')) return 'wait';
  return WORST_FIRST.find((status) =>
    (required.length > 0 ? required : results).some(({ result }) => result === status),
  );
}

async function verdictOf(work) {
  try {
    await work();
    return new Verdict('pass');
  } catch (thrown) {
    return thrown instanceof Verdict
      ? thrown
      : new Verdict('error', `Error: ${thrown.message}\n\n${thrown.stack.split('\n')[1]}`);
  }
}

/** Works through a run with pauses between its writes, so that pollers meet the same half-written states as on Inferno. */
export class Worker {
  constructor(session, run, baseUrl) {
    Object.assign(this, { session, run, baseUrl });
  }

  async start() {
    await sleep(2);
    if (this.run.status !== 'cancelling') this.run.status = 'running';
    await this.visit(this.session.nodes.get(idOf(this.run)));
    if (!this.waits) this.run.status = 'done';
  }

  async visit(node) {
    if (node.isTest) {
      const earlier = this.session.results.find(
        (result) => result.test_run_id === this.run.id && result.test_id === node.id,
      );
      return earlier ?? this.runTest(node);
    }
    const inputs = node.inputs.map((input) => ({
      name: input.name,
      label: input.title ?? null,
      description: null,
      value: this.session.load(input),
      type: input.type,
    }));
    const results = [];
    for (const child of node.children) {
      results.push(await this.visit(child));
      if (results.at(-1).result === 'wait') break;
    }
    const result = this.session.addResult(this.run, node, { ...(await this.judgeGroup(node, results)), inputs });
    await this.rollUpParent(node);
    return result;
  }

  async judgeGroup(group, results) {
    await sleep(this.waits ? 6 : 0);
    const block = GROUP_BLOCKS[group.id];
    const { result, message } = block ? await verdictOf(() => block(results)) : { result: rollUp(results) };
    return { result, result_message: message };
  }

  async rollUpParent({ parent }) {
    if (!parent) return;
    const latest = new Map(this.session.latest().map((result) => [idOf(result), result]));
    if (!parent.children.every((child) => latest.has(child.id) || child.optional)) return;
    const fields = await this.judgeGroup(
      parent,
      parent.children.flatMap((child) => latest.get(child.id) ?? []),
    );
    if (fields.result === latest.get(parent.id)?.result) return;
    this.session.addResult(this.run, parent, fields);
    await this.rollUpParent(parent);
  }

  async runTest(node) {
    const { session, run } = this;
    const inputs = node.inputs.map((input) => ({ name: input.name, value: session.load(input), type: input.type }));
    const values = Object.fromEntries(inputs.map(({ name, value }) => [name, value]));
    const [messages, requests, outputs] = [[], [], []];
    const typeOf = (name) => node.outputs.find((output) => output.name === name).type ?? 'text';
    const test = {
      title: node.title,
      url: (path) => `${this.baseUrl}/custom/${session.tree.id}/${path}`,
      say: (type, message) => messages.push({ message, type }),
      output: (named) =>
        outputs.push(...Object.entries(named).map(([name, value]) => ({ name, type: typeOf(name), value }))),
      useIncoming: () => requests.push(...new Set(session.results.flatMap((result) => result.requests))),
      useLastResume: () => requests.push(session.lastResume),
      async get(url) {
        const reply = await fetch(url);
        const body = await reply.text();
        const headers = [...reply.headers].map(([name, value]) => ({ name, value }));
        requests.push(
          requestSummary('outgoing', 'get', url, reply.status, { response_headers: headers, response_body: body }),
        );
        return { status: reply.status, body };
      },
    };
    const isRequired = ({ optional, enable_when: when }) =>
      !optional && (!when || values[when.input_name] === when.value);
    const missing = node.inputs.find((input) => values[input.name] === null && isRequired(input));

    const { result, message, waitKey } = await verdictOf(() => {
      if (run.status === 'cancelling') throw new Verdict('cancel', 'Test cancelled by user');
      if (missing) throw new Verdict('skip', `Input '${missing.name}' is nil, skipping test.`);
      return testFor(node.id)(test, values);
    });
    for (const output of outputs) session.save(output, output.value);
    if (waitKey)
      Object.assign(run, { status: 'waiting', waitKey, wait_timeout: new Date(Date.now() + 300_000).toISOString() });
    this.waits ||= Boolean(waitKey);
    const fields = {
      result,
      result_message: message,
      inputs,
      outputs,
      requests,
      messages: messages.length > 0 ? messages : undefined,
    };
    const saved = session.addResult(run, node, fields);
    if (run.test_id) await this.rollUpParent(node);
    return saved;
  }
}
