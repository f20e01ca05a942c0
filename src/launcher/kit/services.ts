import { join } from 'node:path';
import { type Reply, send } from '../../support/http/send.js';
import { Options } from '../../support/options.js';
import { collecting, Failure } from '../../support/problem.js';
import { findProgram } from '../../support/programs.js';
import { asRecord } from '../../support/values.js';
import { composeService, type ComposeService } from './compose.js';
import { type Container, startContainer } from './docker.js';
import { packagesVolume, restorePackages } from './fhir-packages.js';
import type { FolderCache } from './folder-cache.js';
import { wantedGems } from './gems.js';
import type { Processes } from './processes.js';
import { isListening, unusedPort } from './ports.js';
import type { ServicePlan } from './service.js';
import type { KitSettings } from './settings.js';
import { javaProxyOptions } from './java-proxy.js';
import { validatorEnvironment } from './validator-environment.js';

const REDIS_IMAGE = 'redis:7.4-alpine';
/** Its makers name no version of it. */
const FHIRPATH_IMAGE = 'infernocommunity/fhirpath-service';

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
  const launch = async (processes: Processes, dismissed: AbortSignal) => {
    if (findProgram('redis-server'))
      return processes.start('redis', {
        words: [...settings, '--bind', '127.0.0.1', '--port', `${port}`],
        cwd: scratch,
      });
    const advice = 'Install redis-server or Docker, or name a Redis in REDIS_URL.';
    const container = {
      component: 'redis',
      image: REDIS_IMAGE,
      port: { outer: port, inner: 6379 },
      command: settings,
      advice,
    };
    return startContainer(container, processes, scratch, dismissed);
  };
  // Over TLS or a socket file, the worker's own connection is the proof.
  const answers = async (): Promise<boolean> =>
    url.protocol !== 'redis:' || isListening(url.hostname, port, 'PING\r\n');
  return {
    component: 'redis',
    variable: 'REDIS_URL',
    url: named ?? url.href,
    isNamed: Boolean(named),
    toHaveItStarted: ['unset REDIS_URL'],
    launch: named ? undefined : launch,
    answers,
  };
}

interface WebService {
  component: 'validator' | 'fhirpath';
  variable: string;
  inner: number;
  /** Finds it in a compose file. */
  pattern: RegExp;
  probePath: string;
  container: (compose?: ComposeService) => Pick<Container, 'image' | 'environment' | 'volumes' | 'prepare'>;
  memoryAdvice?: string;
}

async function planWebService({ kit, scratch, dotenv }: ServiceContext, service: WebService): Promise<ServicePlan> {
  const { component, variable, inner } = service;
  const mayStart = kit.services === 'auto';
  const readCompose = () => composeService(kit.folder, service.pattern);
  // A compose file that is not used need not be readable.
  const compose = mayStart ? readCompose() : collecting([], readCompose);
  // Beside a compose file, .env points at that file's proxy, which we do without.
  const named = namedUrl(variable, compose && mayStart ? undefined : dotenv[variable]);
  const toHaveItStarted = [
    ...(namedUrl(variable) ? [`unset ${variable}`] : []),
    ...(dotenv[variable] && !compose ? [`remove ${variable} from the kit's .env files`] : []),
    ...(mayStart ? [] : ['set kit-services to auto']),
  ];
  const outer = await unusedPort();
  const url = named ?? `http://127.0.0.1:${outer}`;
  const advice = `Start Docker, or name a running one in ${variable}. If no test needs it, set kit-services to none.`;
  const launch = async (processes: Processes, dismissed: AbortSignal) =>
    startContainer(
      { component, ...service.container(compose), port: { outer, inner }, compose, advice },
      processes,
      scratch,
      dismissed,
    );
  const answers = async (): Promise<boolean> => ((await ask(url, service.probePath))?.status ?? 500) < 500;
  return {
    component,
    variable,
    url,
    isNamed: Boolean(named),
    toHaveItStarted,
    launch: mayStart && !named ? launch : undefined,
    answers,
    memoryAdvice: service.memoryAdvice,
  };
}

/** `suites` are the names of those that will be used. */
export async function planValidator(
  context: ServiceContext,
  suites: string[],
  cache: FolderCache,
): Promise<ServicePlan> {
  const { kit, home } = context;
  // A compose file may build its own, and name none.
  const imageOf = (compose?: ComposeService): string => (compose?.image ?? '') || kit.validatorImage;
  const proxyOptions = await javaProxyOptions();
  let restoring: Promise<void> | undefined;
  return planWebService(context, {
    component: 'validator',
    variable: 'FHIR_RESOURCE_VALIDATOR_URL',
    inner: 3500,
    pattern: /hl7_validator_service|inferno-resource-validator/,
    probePath: '/validator/version',
    container: (compose) => ({
      image: kit.validatorImage,
      environment: {
        SESSION_CACHE_DURATION: compose?.environment.SESSION_CACHE_DURATION ?? '-1',
        ...validatorEnvironment(kit.validatorMemory, suites.length, proxyOptions, compose?.environment),
      },
      volumes: [`${join(home, 'data/igs')}:/app/igs`, ...(kit.cache ? [packagesVolume()] : [])],
      prepare: kit.cache
        ? () =>
            (restoring ??= restorePackages(cache, imageOf(compose), [
              wantedGems(kit),
              suites,
              compose?.image ?? kit.validatorImage,
            ]))
        : undefined,
    }),
    memoryAdvice:
      'If it was killed, lower validator-memory or take a larger runner. After an OutOfMemoryError, raise it, or use fewer suites in one job.',
  });
}

export const planFhirpath = (context: ServiceContext): Promise<ServicePlan> =>
  planWebService(context, {
    component: 'fhirpath',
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
