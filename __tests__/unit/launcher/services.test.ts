import { afterEach, expect, it, vi } from 'vitest';
import { Service } from '../../../src/launcher/kit/service.js';
import { planFhirpath } from '../../../src/launcher/kit/services.js';
import { Processes } from '../../../src/launcher/kit/processes.js';
import { toProblem } from '../../../src/support/problem.js';
import { freePort } from '../../support/http.js';
import { Project } from '../../support/project.js';

afterEach(() => vi.unstubAllEnvs());

const COMPOSE = 'services:\n  fhirpath:\n    image: infernocommunity/fhirpath-service\n';

const REMEDIES = {
  'unset FHIRPATH_URL': () => vi.stubEnv('FHIRPATH_URL', undefined),
  "remove FHIRPATH_URL from the kit's .env files": (context) => (context.dotenv = {}),
  'set kit-services to auto': (context) => (context.kit.services = 'auto'),
};

it.each([
  { services: 'auto', inEnvironment: true, steps: 1 },
  { services: 'auto', inDotenv: true, steps: 1 },
  { services: 'auto', inEnvironment: true, inDotenv: true, compose: COMPOSE, steps: 1 },
  { services: 'none', inDotenv: true, compose: COMPOSE, steps: 1 },
  { services: 'none', inEnvironment: true, steps: 2 },
  { services: 'none', inEnvironment: true, inDotenv: true, steps: 3 },
])('the advice for a service that is down has it started: %j', async (setting) => {
  const url = `http://127.0.0.1:${await freePort()}`;
  const { dir } = new Project(setting.compose ? { 'docker-compose.background.yml': setting.compose } : {});
  vi.stubEnv('FHIRPATH_URL', setting.inEnvironment ? url : undefined);
  const dotenv = setting.inDotenv ? { FHIRPATH_URL: url } : {};
  const context = { kit: { services: setting.services, folder: dir }, scratch: dir, home: dir, dotenv };

  const service = new Service(await planFhirpath(context), new Processes(() => {}));
  const { hint } = toProblem(await service.need(1).catch((thrown) => thrown));
  const advised = Object.keys(REMEDIES).filter((words) => hint.includes(words));
  for (const words of advised) REMEDIES[words](context);

  expect(advised).toHaveLength(setting.steps);
  expect(await planFhirpath(context)).toMatchObject({ isNamed: false, launch: expect.any(Function) });
});
