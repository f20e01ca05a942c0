import { execFile } from 'node:child_process';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { promisify } from 'node:util';
import type { Inferno } from '../../inferno/client.js';
import type { Crash } from '../../inferno/crash.js';
import { TERMINOLOGY_ADVICE, willBeRefused } from '../../diagnosis/terminology-server.js';
import { describeVersions, type Versions } from '../../inferno/versions.js';
import { hideCredentials } from '../../support/secrets/by-place.js';
import { unlessAborted } from '../../support/cancellation.js';
import { formatProblem, warning, type Problem } from '../../support/problem.js';
import type { Tail } from '../../support/tail.js';
import { duration, now } from '../../support/time.js';
import { allAuthorities } from '../../support/http/trust.js';
import { httpUrl } from '../../support/http/urls.js';
import { realPath } from '../../support/workspace.js';
import { Application, type ApplicationOptions, type KitOutline } from './application.js';
import { FolderCache } from './folder-cache.js';
import { installGems, lockOf, planBundle, type Bundle } from './gems.js';
import { absolutePaths, dotenvOf, linkInto, makeHome } from './home.js';
import { checkAddress, listenHosts } from './ports.js';
import { Processes } from './processes.js';
import { raisedErrorRecorder } from './raised-errors.js';
import { findRuby, type Ruby } from './ruby.js';
import type { RunnerTools } from './runner-tools.js';
import { Service } from './service.js';
import {
  planFhirpath,
  planRedis,
  planValidator,
  serviceEnvironment,
  validatorVersion,
  type ServiceContext,
} from './services.js';
import type { KitSettings } from './settings.js';
import { awaitWebProcess } from './web-process.js';

/** Inferno gives a validation this long, and a suite may have several validators. */
const WARM_LIMIT_MS = 1_800_000;

export interface KitOptions extends Pick<ApplicationOptions, 'suites'> {
  readonly kit: KitSettings;
  readonly workingDirectory: string;
  readonly readyTimeoutMs: number;
  readonly workers?: number;
  readonly tools?: RunnerTools;
  readonly say: (line: string) => void;
  readonly onLine?: (component: string, line: string) => void;
}

/** Inferno cannot say which kits call the FHIRPath service, so their code is searched. */
const callsFhirpath = (sources: string[]): Promise<boolean> =>
  promisify(execFile)('grep', [
    '-RqsE',
    '--include=*.rb',
    'evaluate_fhirpath|FhirpathEvaluation|FHIRPATH_URL',
    ...sources,
  ]).then(
    () => true,
    () => false,
  );

function refusalWarnings({ terminologyServer }: KitSettings): Problem[] {
  const url = httpUrl(terminologyServer ?? '');
  return url && willBeRefused(url)
    ? [
        warning(`the validator is likely to refuse the terminology server at ${url.origin}`, {
          hint: TERMINOLOGY_ADVICE,
        }),
      ]
    : [];
}

interface Services extends Record<'redis' | 'validator' | 'fhirpath', Service> {
  /** Tells Inferno where they are. */
  readonly env: Record<string, string>;
}

/** An Inferno of our own: installed, started, watched and stopped. */
export class Kit {
  private readonly processes: Processes;
  readonly failed: AbortSignal;
  readonly logs: ReadonlyMap<string, Tail>;
  /** In which a script's commands find the kit's Ruby and gems. */
  env: Record<string, string> = {};
  private readonly scratch = realPath(mkdtempSync(join(process.env.RUNNER_TEMP ?? tmpdir(), 'inferno-kit-')));
  private readonly home = join(this.scratch, 'home');
  readonly raisedErrorsFile = join(this.scratch, 'raised-errors.ndjson');
  private readonly cache: FolderCache;
  /** Loads the kit's code, once the gems and the services are there. */
  private load: ((inferno: Inferno) => Promise<Versions>) | undefined;
  private application: Application | undefined;
  private validator: Service | undefined;
  private hasStarted = false;

  constructor(private readonly options: KitOptions) {
    this.processes = new Processes(options.say, options.onLine);
    this.failed = this.processes.failed;
    this.logs = this.processes.logs;
    this.cache = new FolderCache(options.kit.cache ? options.tools?.cache : undefined);
  }

  /** Resolves once every component answers. */
  async start(inferno: Inferno): Promise<Versions> {
    const started = now();
    for (const problem of refusalWarnings(this.options.kit)) this.options.say(formatProblem(problem));
    const signal = AbortSignal.any([this.processes.failed, ...(inferno.limits.signal ? [inferno.limits.signal] : [])]);
    const versions = await unlessAborted(this.startProcesses(inferno.with({ signal })), signal);
    this.hasStarted = true;
    this.options.say(`Started ${describeVersions(versions)} in ${duration(now() - started)}`);
    return versions;
  }

  get outline(): KitOutline {
    return this.application?.reached.loaded?.outline ?? { ownSuites: [], waitingTests: [] };
  }

  private async install(ruby: Ruby): Promise<Bundle> {
    const { kit, workingDirectory } = this.options;
    const bundle = planBundle(kit, ruby, workingDirectory, this.scratch, allAuthorities());
    await this.cache.restore(`gems-${bundle.key}`, bundle.kept, () => lockOf(bundle));
    await installGems(kit, bundle, this.processes);
    return bundle;
  }

  private async planServices(): Promise<Services> {
    const { processes, home, scratch } = this;
    const { kit, suites = [] } = this.options;
    const context: ServiceContext = { kit, scratch, home, dotenv: dotenvOf(kit.folder) };
    const suiteNames = [...new Set(suites.map(({ name }) => name))].sort();
    const redis = new Service(await planRedis(context), processes);
    const validator = new Service(await planValidator(context, suiteNames, this.cache), processes);
    const fhirpath = new Service(await planFhirpath(context), processes);
    return {
      redis,
      validator,
      fhirpath,
      env: serviceEnvironment([redis.plan, validator.plan, fhirpath.plan], context),
    };
  }

  private async startProcesses(inferno: Inferno): Promise<Versions> {
    const { home } = this;
    const { kit, tools = {}, workingDirectory, suites } = this.options;
    await checkAddress(inferno.base, kit.listen);
    const ruby = await findRuby(tools);
    makeHome(home, kit.folder, workingDirectory);

    // Only the loaded kit can say whether it needs a validator. Most do, so that starts while the gems are fetched.
    const services = await this.planServices();
    this.validator = services.validator;
    services.redis.start();
    if (suites?.length !== 0) services.validator.start();
    const bundle = await this.install(ruby);
    this.env = bundle.env;
    this.load = (client) => this.loadKit(client, bundle, services);
    return this.load(inferno);
  }

  private startApplication(inferno: Inferno, bundle: Bundle, { env, validator }: Services): Application {
    const { home } = this;
    const { kit, workingDirectory, suites, workers = 1 } = this.options;
    const { listen, terminologyServer, folder } = kit;
    const options = {
      home,
      baseUrl: inferno.base,
      hosts: listenHosts(inferno.base, listen),
      bundle,
      env: { ...absolutePaths(home, workingDirectory), ...env },
      suites,
      terminologyServer,
      hasValidator: validator.isThere,
      workers,
      onLogLine: folder === undefined ? undefined : raisedErrorRecorder(this.raisedErrorsFile, realPath(folder), home),
    };
    return new Application(options, this.processes);
  }

  /** Gives its version, if a suite in use needs it. */
  private async awaitValidator(application: Application, validator: Service): Promise<string | undefined> {
    const { suites, readyTimeoutMs } = this.options;
    const { validates, warms } = await application.reach('loaded', 'kit', readyTimeoutMs);
    if (validates) await validator.need(readyTimeoutMs);
    else validator.dismiss();
    if (suites && warms) await this.awaitWarm(application);
    return validates ? validatorVersion(validator.plan.url) : undefined;
  }

  private async awaitFhirpath(sources: string[], fhirpath: Service): Promise<void> {
    const { suites, readyTimeoutMs } = this.options;
    const runsTests = suites?.length !== 0;
    if (runsTests && fhirpath.isThere && (await callsFhirpath(sources))) await fhirpath.need(readyTimeoutMs);
  }

  /** Each component is awaited as soon as what it depends on is there. */
  private async loadKit(inferno: Inferno, bundle: Bundle, services: Services): Promise<Versions> {
    const { processes } = this;
    const { kit, readyTimeoutMs: limitMs } = this.options;
    const application = this.startApplication(inferno, bundle, services);
    this.application = application;

    const bundled = application.reach('bundled', 'kit', limitMs);
    const loaded = processes.showing('Loading the kit', 'kit', application.reach('loaded', 'kit', limitMs));
    const web = loaded.then(() => awaitWebProcess(inferno, processes, limitMs, kit));
    const validating = loaded.then(() => this.awaitValidator(application, services.validator));
    const fhirpath = bundled.then(({ sources }) => this.awaitFhirpath(sources, services.fhirpath));
    const worker = Promise.all([services.redis.need(limitMs), loaded]).then(() =>
      application.reach('working', 'worker', limitMs),
    );

    const [{ kits }, version, validator] = await Promise.all([bundled, web, validating, fhirpath, worker]);
    return {
      version,
      kits,
      validator,
      terminologyServer: kit.terminologyServer && hideCredentials(kit.terminologyServer),
    };
  }

  /** Loads a folder's code again. The services stay up, and the sessions are kept. */
  async reload(inferno: Inferno): Promise<Versions> {
    const { folder } = this.options.kit;
    if (!this.load || folder === undefined) throw new Error('only a started kit from a folder can be loaded again');
    await this.application?.stop();
    linkInto(this.home, folder);
    return unlessAborted(this.load(inferno), this.failed);
  }

  private awaitWarm(application: Application): Promise<unknown> {
    return this.processes.showing(
      'Warming the validator',
      'validator',
      application.reach('warm', 'warm-up', WARM_LIMIT_MS),
    );
  }

  /** One that the environment names is not ours to replace. */
  async renewValidator(): Promise<void> {
    const { validator, application } = this;
    if (!validator?.plan.launch || !application?.reached.loaded?.validates) return;
    this.options.say('Replacing the validator');
    await validator.stop();
    await validator.need(this.options.readyTimeoutMs);
    if (application.warmAgain()) await this.awaitWarm(application);
  }

  crashOf(run: string): Crash | undefined {
    return this.application?.crashes.get(run);
  }

  /** Gives warnings. In a hurry, nothing is saved. */
  async stop(isHurried = false): Promise<Problem[]> {
    await this.processes.stop();
    rmSync(this.scratch, { recursive: true, force: true, maxRetries: 3 });
    if (!isHurried) await this.cache.tidy();
    if (this.hasStarted && !isHurried) await this.cache.save();
    return [...refusalWarnings(this.options.kit), ...this.cache.warnings];
  }
}
