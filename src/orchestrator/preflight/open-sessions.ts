import { createSessions } from '../../inferno/create-sessions.js';
import { learnFromScript } from '../../inferno/learn-secrets.js';
import type { Session } from '../../inferno/session.js';
import type { Text } from '../../script/node.js';
import type { Script } from '../../script/script.js';
import { toProblem, type Problem } from '../../support/problem.js';
import type { Secrets } from '../../support/secrets/secrets.js';
import { checkInputTokens } from './actions.js';
import type { CheckContext } from './context.js';
import { checkSuites } from './suites.js';

/** An entry of the whole script needs its tests in only one of the sessions. */
function checkAllowances(sessions: Session[]): Problem[] {
  const testsOf = ({ spec }: Session): Text[] => spec.allowances.flatMap(({ tests }) => tests);
  const isKnown = (test: Text): boolean =>
    sessions.some((session) => testsOf(session).includes(test) && session.tree.named(test.text));
  return sessions.flatMap((session) =>
    testsOf(session)
      .filter((test) => !isKnown(test))
      .map(({ text, at }) => toProblem(session.tree.notFound(text, at))),
  );
}

/** Creates a script's sessions, and finds what their suites show to be wrong with it before any test starts. */
export async function openSessions(
  script: Script,
  context: CheckContext,
  secrets: Secrets,
): ReturnType<typeof createSessions> {
  const { sessions, problems } = await createSessions(script, context);
  if (sessions.length === 0) return { sessions, problems };
  learnFromScript(secrets, script, sessions);
  return {
    sessions,
    problems: [
      ...problems,
      ...checkInputTokens(script, context),
      ...checkAllowances(sessions),
      ...(await checkSuites(script, sessions, context, secrets)),
    ],
  };
}
