import { execFile } from 'node:child_process';
import { existsSync, mkdtempSync, readdirSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { promisify } from 'node:util';
import type { Inferno } from '../inferno/client.js';
import type { Crash } from '../inferno/crash.js';
import { waitUntilReady } from '../inferno/ready.js';
import { describeVersions, type Versions } from '../inferno/versions.js';
import { unlessAborted } from '../support/cancellation.js';
import type { Problem } from '../support/problem.js';
import type { Tail } from '../support/tail.js';
import { duration, now } from '../support/time.js';
import { realPath } from '../support/workspace.js';
import { Application, type ApplicationOptions } from './application.js';
import { installGems, lockOf, planBundle, type Bundle } from './gems.js';
import { dotenvOf, makeHome } from './home.js';
import type { Host } from './host.js';
import { FolderCache } from './folder-cache.js';
import { Parts } from './parts.js';
import { checkPortIsFree } from './ports.js';
import { findRuby } from './ruby.js';
import { Service } from './service.js';
import {
  fhirPackages,
  planFhirpath,
  planRedis,
  planValidator,
  serviceEnvironment,
  validatorVersion,
  type ServiceContext,
} from './services.js';
import type { KitSettings } from './settings.js';

/** Inferno gives a validation this long, and a suite may have several validators. */
const WARM_LIMIT_MS = 1_800_000;

export interface KitOptions extends Pick<ApplicationOptions, 'suites'> {
  readonly kit: KitSettings;
  readonly workingDirectory: string;
  readonly readyTimeoutMs: number;

  readonly host?: Host;
  readonly say: (line: string) => void;
  readonly onLine?: (part: string, line: string) => void;
}

/** Whether any of the kits' code has this word. It takes a moment, where loading them takes seconds. */
const mentions = (sources: string[], word: string): Promise<boolean> =>
  promisify(execFile)('grep', ['-RqsF', '--include=*.rb', word, ...sources]).then(
    () => true,
    () => false,
  );

const packageNames = (): string => {
  const folder = join(fhirPackages(), 'packages');
  return existsSync(folder) ? readdirSync(folder).sort().join() : '';
};

/** An Inferno of our own: installed, started, watched and stopped. */
export class Kit {
  private readonly parts: Parts;
  readonly failed: AbortSignal;
  readonly logs: ReadonlyMap<string, Tail>;
  /** In which a script's commands find the kit's Ruby and gems. */
  env: Record<string, string> = {};
  private readonly scratch = realPath(mkdtempSync(join(process.env.RUNNER_TEMP ?? tmpdir(), 'inferno-kit-')));
  private readonly home = join(this.scratch, 'home');
  private readonly cache: FolderCache;
  private application: Application | undefined;
  private validator: Service | undefined;
  private hasStarted = false;

  constructor(private readonly options: KitOptions) {
    this.parts = new Parts(options.say, options.onLine);
    this.failed = this.parts.failed;
    this.logs = this.parts.logs;
    this.cache = new FolderCache(options.kit.cache ? options.host?.cache : undefined);
  }

  /** Resolves once every part answers. */
  async start(inferno: Inferno): Promise<Versions> {
    const started = now();
    const signal = AbortSignal.any([this.parts.failed, ...(inferno.limits.signal ? [inferno.limits.signal] : [])]);
    const versions = await unlessAborted(this.startParts(inferno.with({ signal })), signal);
    this.hasStarted = true;
    this.options.say(`Started ${describeVersions(versions)} in ${duration(now() - started)}`);
    return versions;
  }

  private async install(): Promise<Bundle> {
    const { kit, host = {}, workingDirectory } = this.options;
    const bundle = planBundle(kit, await findRuby(host), workingDirectory, this.scratch);
    await Promise.all([
      this.cache.restore(`gems-${bundle.key}`, bundle.kept, () => lockOf(bundle)),
      this.cache.restore(`fhir-${bundle.key}`, [fhirPackages()], packageNames),
    ]);
    await installGems(kit, bundle, this.parts);
    return bundle;
  }

  private async startParts(inferno: Inferno): Promise<Versions> {
    const { parts, home, scratch } = this;
    const { kit, suites, readyTimeoutMs: limitMs } = this.options;
    await checkPortIsFree(inferno.base);
    const bundle = await this.install();
    this.env = bundle.env;

    makeHome(home, kit.folder);
    const context: ServiceContext = { kit, scratch, home, dotenv: dotenvOf(kit.folder) };
    const redis = new Service(await planRedis(context), parts);
    const validator = new Service(await planValidator(context), parts);
    const fhirpath = new Service(await planFhirpath(context), parts);
    const services = serviceEnvironment([redis.plan, validator.plan, fhirpath.plan], context);
    const application = new Application(
      { home, baseUrl: inferno.base, bundle, services, suites, hasValidator: validator.isThere },
      parts,
    );
    this.application = application;
    this.validator = validator;

    const bundled = application.reach('bundled', 'kit', limitMs);
    const loaded = parts.showing('Loading the kit', 'kit', application.reach('loaded', 'kit', limitMs));
    const startValidator = async (): Promise<string | undefined> => {
      if (validator.plan.launch && (await mentions((await bundled).sources, 'fhir_resource_validator')))
        validator.start();
      if (!(await loaded).validates || !validator.isThere) {
        validator.dismiss();
        return undefined;
      }
      await validator.need(limitMs);
      if (suites) await this.awaitWarm(application);
      return validatorVersion(validator.plan.url);
    };
    const startFhirpath = async (): Promise<void> => {
      if (fhirpath.isThere && (await mentions((await bundled).sources, 'evaluate_fhirpath')))
        await fhirpath.need(limitMs);
    };
    const [{ kits }, version, validatorAt] = await Promise.all([
      bundled,
      loaded.then(() => waitUntilReady(inferno, limitMs)),
      startValidator(),
      startFhirpath(),
      Promise.all([redis.need(limitMs), loaded]).then(() => application.reach('working', 'worker', limitMs)),
    ]);
    return { version, kits, validator: validatorAt };
  }

  private awaitWarm(application: Application): Promise<unknown> {
    return this.parts.showing(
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
    await this.parts.stop();
    rmSync(this.scratch, { recursive: true, force: true, maxRetries: 3 });
    if (this.hasStarted && !isHurried) await this.cache.save();
    return this.cache.warnings;
  }
}
