// Asynchronous jobs, such as `$import`. Servers report their state in the status, or in the body of a 200.
import { httpUrl } from '../../support/http/urls.js';
import { isTransientStatus } from '../../support/retry.js';
import { asRecord, asText, listIn } from '../../support/values.js';
import type { ActionContext } from '../context.js';
import { issuesIn } from './batch.js';
import type { Request } from './request.js';
import { startOf, type Answer } from './send.js';

const ACCEPTED = 202;
const RUNNING = /^(accepted|active|in-progress|queued|waiting|requested)$/;
const FAILED = /^(error|failed|cancell?ed)$/;
/** The issue types under `transient`, but for `exception`, which servers give for any failure. */
const TRANSIENT_ISSUES = ['transient', 'lock-error', 'no-store', 'timeout', 'incomplete', 'throttled'];

const statusUrls = (): Set<string> => new Set();

const isImport = ({ method, url }: Request): boolean => method === 'POST' && /\/(\$|%24)import$/.test(url.pathname);

/** Where the job that this answer has started reports its state. Some start an import with a 200. */
export function statusUrlIn({ request, reply }: Answer): URL | undefined {
  const place = reply.headers['content-location'] ?? reply.headers.location;
  const startsJob = reply.status === ACCEPTED || (reply.status < 300 && isImport(request));
  return startsJob && typeof place === 'string' ? httpUrl(place, request.url) : undefined;
}

/** So that a later entry of the script, which polls that URL, is known to ask about a job. */
export function rememberJob(answer: Answer, { perScript }: ActionContext): void {
  const isPolled = answer.reply.status === ACCEPTED && answer.request.method === 'GET';
  const url = statusUrlIn(answer) ?? (isPolled ? answer.request.url : undefined);
  if (url) perScript.of(statusUrls).add(url.href);
}

function stateInBody(text: string): 'running' | 'failed' | undefined {
  const job = asRecord(text) ?? {};
  if (RUNNING.test(asText(job.status))) return 'running';
  const parts = [job, ...listIn(job, 'inputs')];
  const hasFailed = parts.some(({ status, outcome }) => FAILED.test(asText(status)) || FAILED.test(asText(outcome)));
  // An export lists warnings there too.
  const isExport = /(\$|%24)export/.test(asText(job.request));
  const hasRefusedResources = !isExport && listIn(job, 'error').some(({ count, url }) => count !== 0 && (count ?? url));
  return hasFailed || hasRefusedResources ? 'failed' : undefined;
}

/** Nothing, if the answer is not about a job, if the job is done, or if the fault may pass. */
export function jobState({ request, reply }: Answer, { perScript }: ActionContext): 'running' | 'failed' | undefined {
  const isPoll = perScript.of(statusUrls).has(request.url.href) && request.method === 'GET';
  const { status, text } = reply;
  if (status < 300) return isPoll || isImport(request) ? stateInBody(text) : undefined;
  if (!isPoll || status < 400) return undefined;
  const issues = issuesIn(asRecord(text));
  if (issues.some(({ code }) => TRANSIENT_ISSUES.includes(asText(code)))) return undefined;
  const isFinal = !isTransientStatus(status) || (status === 500 && issues.length > 0);
  return isFinal ? 'failed' : undefined;
}

/** The part of a failed job's report that says why, since that can come after a long list of what went well. */
export function wordsOfJob(answer: Answer): string {
  const { error, output, inputs } = asRecord(answer.reply.text) ?? {};
  const failedInputs = listIn({ inputs }, 'inputs').filter(({ outcome }) => FAILED.test(asText(outcome)));
  const reasons = [error, failedInputs, Array.isArray(output) ? undefined : output].flat().filter(Boolean);
  return reasons.length > 0 ? answer.quote(reasons.map(asText).join('\n'), 1000) : startOf(answer);
}
