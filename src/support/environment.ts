const PRIVATE = /^(INPUT_|ACTIONS_|STATE_|GITHUB_(ENV|PATH|OUTPUT|STATE|STEP_SUMMARY|ARTIFACTS|ARTIFACTS_LIST)$)/;

/** The runner keeps its command files in one folder, so those that it adds later are known by that. */
const isPrivate = (name: string, value = ''): boolean => PRIVATE.test(name) || value.includes('_runner_file_commands');

/** Our environment, less the action's inputs, GitHub's runtime token and the runner's command files. */
export const publicEnvironment = (): NodeJS.ProcessEnv =>
  Object.fromEntries(Object.entries(process.env).filter(([name, value]) => !isPrivate(name, value)));
