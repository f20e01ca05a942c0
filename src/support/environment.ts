const PRIVATE = /^(INPUT_|ACTIONS_|STATE_|GITHUB_(ENV|PATH|OUTPUT|STATE|STEP_SUMMARY)$)/;

/** Our environment, less the action's inputs, GitHub's runtime token and the runner's command files. */
export const publicEnvironment = (): NodeJS.ProcessEnv =>
  Object.fromEntries(Object.entries(process.env).filter(([name]) => !PRIVATE.test(name)));
