import { spawnSync } from 'node:child_process';
import { mkdirSync } from 'node:fs';
import { join } from 'node:path';
import { type Reply, send } from '../inferno/http.js';
import { Options } from '../support/options.js';
import { Failure } from '../support/problem.js';
import { findProgram } from '../support/programs.js';
import { userCache } from '../support/user-cache.js';
import { asRecord } from '../support/values.js';
import { composeService, type Container, startContainer } from './docker.js';
import type { Parts } from './parts.js';
import { isListening, unusedPort } from './ports.js';
import type { ServicePlan } from './service.js';
import type { KitSettings } from './settings.js';

const REDIS_IMAGE = 'redis:7.4-alpine';
/** Its makers name no version of it. */
const FHIRPATH_IMAGE = 'infernocommunity/fhirpath-service';

export const fhirPackages = (): string => userCache('fhir');

export interface ServiceContext {
  readonly kit: KitSettings;
  readonly scratch: string;
  readonly home: string;
  readonly dotenv: Partial<Record<string, string>>;
}

function namedUrl(variable: string, fallback?: string): string | undefined {
  const url = Options.environment.word(variable) ?? fallback;
  if (url && !(URL.canParse(url) && url.includes('://'))) throw new Failure(`${variable} is not a URL`);
  return url || undefined;
}

const ask = (url: string, path: string): Promise<Reply | undefined> =>
  send(new URL(url.replace(/\/*$/, path)), { timeoutMs: 2000 }).catch(() => undefined);

export async function validatorVersion(url: string): Promise<string | undefined> {
  const version = asRecord((await ask(url, '/validator/version'))?.text)?.validatorWrapperVersion;
  return typeof version === 'string' ? version : undefined;
}

export async function planRedis({ scratch }: ServiceContext): Promise<ServicePlan> {
  const named = namedUrl('REDIS_URL');
  const url = new URL(named ?? `redis://127.0.0.1:${await unusedPort()}/0`);
  const port = Number(url.port || 6379);
  const settings = ['redis-server', '--save', '', '--appendonly', 'no'];
  const launch = async (parts: Parts) => {
    if (findProgram('redis-server'))
      return parts.start('redis', { words: [...settings, '--bind', '127.0.0.1', '--port', `${port}`], cwd: scratch });
    const container = { part: 'redis', image: REDIS_IMAGE, port: { outer: port, inner: 6379 }, command: settings };
    return startContainer(container, parts, scratch, 'Install redis-server or Docker, or name a Redis in REDIS_URL.');
  };
  // Over TLS or a socket file, the worker's own connection is the proof.
  const answers = async (): Promise<boolean> =>
    url.protocol !== 'redis:' || isListening(url.hostname, port, 'PING\r\n');
  return {
    part: 'redis',
    variable: 'REDIS_URL',
    url: named ?? url.href,
    isNamed: Boolean(named),
    launch: named ? undefined : launch,
    answers,
  };
}

interface WebService {
  part: 'validator' | 'fhirpath';
  variable: string;
  inner: number;
  /** Finds it in a compose file. */
  pattern: RegExp;
  probePath: string;
  container: () => Pick<Container, 'image' | 'environment' | 'volumes'>;
}

async function planWebService({ kit, scratch, dotenv }: ServiceContext, service: WebService): Promise<ServicePlan> {
  const { part, variable, inner } = service;
  const compose = kit.services === 'auto' ? composeService(kit.folder, service.pattern) : undefined;
  // Beside a compose file, .env points at that file's proxy, which we do without.
  const named = namedUrl(variable, compose ? undefined : dotenv[variable]);
  const outer = await unusedPort();
  const url = named ?? `http://127.0.0.1:${outer}`;
  const advice = `Start Docker, or name a running one in ${variable}. If no test needs it, set kit-services to none.`;
  const launch = async (parts: Parts) =>
    startContainer({ part, ...service.container(), port: { outer, inner }, compose }, parts, scratch, advice);
  const answers = async (): Promise<boolean> => ((await ask(url, service.probePath))?.status ?? 500) < 500;
  return {
    part,
    variable,
    url,
    isNamed: Boolean(named),
    launch: named || kit.services === 'none' ? undefined : launch,
    answers,
  };
}

/** The validator runs as a user of its own, who must be able to add to it. */
function packagesVolume(): string {
  mkdirSync(fhirPackages(), { recursive: true });
  spawnSync('chmod', ['-R', 'a+rwX', fhirPackages()]);
  return `${fhirPackages()}:/home/ktor/.fhir`;
}

export const planValidator = (context: ServiceContext): Promise<ServicePlan> =>
  planWebService(context, {
    part: 'validator',
    variable: 'FHIR_RESOURCE_VALIDATOR_URL',
    inner: 3500,
    pattern: /hl7_validator_service|inferno-resource-validator/,
    probePath: '/validator/version',
    container: () => ({
      image: context.kit.validatorImage,
      environment: ['SESSION_CACHE_DURATION=-1'],
      volumes: [`${join(context.home, 'data/igs')}:/app/igs`, ...(context.kit.cache ? [packagesVolume()] : [])],
    }),
  });

export const planFhirpath = (context: ServiceContext): Promise<ServicePlan> =>
  planWebService(context, {
    part: 'fhirpath',
    variable: 'FHIRPATH_URL',
    inner: 6789,
    pattern: /fhirpath/,
    probePath: '/version',
    container: () => ({ image: FHIRPATH_IMAGE }),
  });

/** Where Inferno finds each. Some kits give one service several names in .env, and those follow it. */
export function serviceEnvironment(plans: readonly ServicePlan[], { dotenv }: ServiceContext): Record<string, string> {
  const isAlias = (name: string, { variable }: ServicePlan): boolean =>
    Boolean(dotenv[name]) && dotenv[name] === dotenv[variable] && !process.env[name];
  const namesOf = (plan: ServicePlan): string[] => [
    plan.variable,
    ...Object.keys(dotenv).filter((name) => isAlias(name, plan)),
  ];
  return Object.fromEntries(plans.flatMap((plan) => namesOf(plan).map((name) => [name, plan.url])));
}
