/** The usual name of a test's one script, and of its expected file. */
export const SCRIPT = 'execution_scripts/a.yaml';
export const EXPECTED = 'execution_scripts/a_expected.json';
export const WITH_COMMANDS = 'execution_scripts/a_with_commands.yaml';

export const start = (runnable, inputs, more) => ({ status: 'created', start_run: { runnable, inputs }, ...more });
export const end = (runnable) => ({ status: 'done', last_completed: runnable, action: 'END_SCRIPT' });
export const waiting = (test, action = { http_get: '{wait_outputs.confirm_url}' }) => ({
  status: 'waiting',
  last_completed: test,
  ...action,
});

/** A one-session script. `session` is a suite's id, or the session's mapping. */
export const script = (session, steps, config) => ({
  sessions: [typeof session === 'string' ? { suite: session } : session],
  comparison_config: config,
  steps,
});

export const oneRun = (session, runnable, inputs, config) =>
  script(session, [start(runnable, inputs), end(runnable)], config);

/** Its test repeats `text` as a message, and fails with it unless `verdict` is pass. */
export const echo = (inputs, config) => oneRun('sample_results', '4', inputs, config);
export const slow = (seconds, timeout) =>
  script('sample_results', [start('3', { seconds: `${seconds}` }, { timeout }), end('3')]);

/** Its test waits with `offered` as the output `offer`; `action` is then taken. */
export const offer = (offered, action) =>
  script('sample_waits', [start('4', { offered }), waiting('4.01', action), end('4')]);

/** A shell command that ends the current wait. */
export const CONFIRM = `node -e "fetch(process.argv[1], { redirect: 'manual' })" {wait_outputs.confirm_url}`;

/** Runs each group after the one before. Later runs get their inputs from the session. */
export function inTurn(session, groups, inputs) {
  const later = groups.slice(1).map((runnable, index) => ({
    status: 'done',
    last_completed: groups[index],
    start_run: { runnable },
  }));
  return script(session, [start(groups[0], inputs), ...later, end(groups.at(-1))]);
}
