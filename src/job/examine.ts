// From a session's results to its evidence, and to what the server says when it is asked.
import { inquire } from '../diagnosis/follow-ups/inquire.js';
import { isComparable, type Execution, type SessionResults } from '../orchestrator/execution.js';
import { FollowUpSender } from '../orchestrator/follow-ups/send-follow-ups.js';
import type { ScriptLog } from '../orchestrator/script-log.js';
import type { Script } from '../script/script.js';
import { isLoopback } from '../support/http/urls.js';
import { plural } from '../support/text.js';
import { withEvidence, type Examined, type ExaminedSession } from '../verdict/examined.js';
import type { Policy } from '../verdict/outcome.js';
import { isMeantToFail } from './check-script.js';
import type { Job } from './job.js';
import { kitFrameOf, raisedOutsideTests } from './kit-frames.js';

/** On another machine, the same URL may be another server, and the token is not ours to send. */
const maySend = ({ settings, context }: Job): boolean =>
  settings.followUpRequests && isLoopback(settings.baseUrl) && !context.isKitRepository;

export async function examine(execution: Execution, job: Job, log: ScriptLog): Promise<Examined> {
  const { settings, context } = job;
  const examineSession = async (sessionResults: SessionResults): Promise<ExaminedSession> => {
    const examined = withEvidence(sessionResults, execution, policyOf(execution.script, job));
    if (settings.keepsRubyVerdicts || !isComparable(execution.ending)) return examined;
    const sender = new FollowUpSender(sessionResults, examined.evidence, log.secrets, context, maySend(job));
    const answers = await sender.run(inquire(examined.evidence));
    if (sender.sent > 0)
      log.write(`[${sessionResults.session.name}] sent ${plural(sender.sent, 'follow-up request')} to the server`);
    return { ...examined, answers, followUpRequests: sender.sent };
  };
  const raised = settings.keepsRubyVerdicts
    ? []
    : raisedOutsideTests(execution, job.provider.launcher?.raisedErrorsFile, context.workspace);
  return { ...execution, raised, sessions: await Promise.all(execution.sessions.map(examineSession)) };
}

export function policyOf(script: Script, { settings, context, provider }: Job): Policy {
  const { failOn, fields, inputs, keepsRubyVerdicts, showsBodies } = settings;
  return {
    failOn,
    fields,
    versions: provider.versions,
    keepsRubyVerdicts,
    showsBodies,
    isKitRepository: context.isKitRepository,
    kitFrameOf: (result) => kitFrameOf(result, provider.launcher?.raisedErrorsFile, context.workspace),
    meantToFail: isMeantToFail(script, settings),
    secretKeys: inputs.filter(({ secret }) => secret).map(({ key }) => key),
  };
}
