// `load`: reads the files, plans the writes, and sends them.
import type { Node } from '../../../script/node.js';
import { savesOf } from '../../../script/saves.js';
import { isWebPage } from '../../../support/http/messages.js';
import { groupBy } from '../../../support/lists.js';
import { Failure, warning, type Details, type Problem } from '../../../support/problem.js';
import { clip, oneLine, plural } from '../../../support/text.js';
import { duration, now, PROGRESS_EVERY_MS } from '../../../support/time.js';
import type { ActionContext } from '../../context.js';
import { delayOf } from '../../delay.js';
import { BrokeOff } from '../../endings.js';
import { readRequest, type Request } from '../../http/request.js';
import type { ScriptLog } from '../../script-log.js';
import { Catalog } from './catalog.js';
import { FhirClient } from './fhir-client.js';
import { Interactions, type EarlierLoads } from './interactions.js';
import { takeLoadData, type LoadData } from './load-data.js';
import { findNamesakes, nameOfResource } from './namesakes.js';
import { planBatches, planSteps, type Step } from './plan.js';
import { loadOptionsOf } from './read-writes.js';
import { isNamedBy, notInFiles, saveLoaded } from './save-loaded.js';
import { Sender, type SkippedWrite } from './sender.js';
import { Spool } from './spool.js';
import { placeInFiles, type LoadOptions, type Write } from './writes.js';

/** Under the limits that servers and their proxies commonly have. */
const BATCH = { entries: 100, bytes: 900_000 };
/** For so few loose resources, a CapabilityStatement costs more than batches save. */
const FEW = 10;

const MOST_REASONS = 30;

/** By the FHIR base. */
const loadsOfScript = (): Map<string, EarlierLoads> => new Map();

function catalogOf(writes: readonly Write[], spool: Spool, { serverIds }: LoadOptions, at: Details): Catalog {
  if (writes.length === 0) throw new BrokeOff('none of the files holds a resource, so there is nothing to load', at);
  const namesakes = findNamesakes(writes, (write) => spool.textOf(write));
  const catalog = new Catalog(writes, namesakes);
  const [namesake] = namesakes;
  if (!namesake || serverIds) return catalog;
  const place = placeInFiles(catalog.writeOf(namesake));
  throw new BrokeOff(`${place}: an earlier file has another resource with the id ${nameOfResource(namesake)}`, {
    ...at,
    hint: 'To load both, add "ids: server" beside load. If this one is meant to replace the other, load it in a later entry of setup.',
  });
}

async function sendAll(groups: readonly (readonly Step[])[], sender: Sender, log: ScriptLog): Promise<void> {
  let saidAt = now();
  for (const group of groups) {
    await sender.send(group);
    if (now() - saidAt < PROGRESS_EVERY_MS) continue;
    log.write(`  loading: ${sender.taken} of ${plural(groups.flat().length, 'write')}`);
    saidAt = now();
  }
}

/** By type and reason, with the server's words for the first of each. */
function listSkipped(skipped: readonly SkippedWrite[]): string {
  const typeOf = ({ write }: SkippedWrite): string => (write.posts ? 'Bundle' : (write.resources[0]?.type ?? ''));
  const alike = [...groupBy(skipped, (one) => `${typeOf(one)}, answered ${one.refusal.status}`)];
  const lines = alike.slice(0, MOST_REASONS).map(([reason, [first, ...others]]) => {
    const words = first && !isWebPage(first.refusal.hint) ? clip(oneLine(first.refusal.hint), 200) : '';
    return `${others.length + 1} ${reason}${words && `: ${words}`}`;
  });
  return [...lines, ...(alike.length > lines.length ? [`and ${alike.length - lines.length} more`] : [])].join('\n');
}

function warningsOf(sender: Sender, { searched }: Interactions, at: Details): Problem[] {
  const { skipped } = sender;
  const unresolved = [...searched].flatMap(([search, found]) => (found ? [] : search));
  const incomplete = sender.describeIncomplete();
  return [
    skipped.length > 0 &&
      warning(`the server did not take ${plural(skipped.length, 'write')}, and the load went on`, {
        ...at,
        hint: listSkipped(skipped),
      }),
    unresolved.length > 0 &&
      warning(`${plural(unresolved.length, 'reference')} by search did not match exactly one resource`, {
        ...at,
        hint: `They were sent as they are. The first is ${unresolved[0] ?? ''}. Load the resource that it means, once.`,
      }),
    incomplete && warning('the load did not complete every resource', { ...at, hint: incomplete }),
  ].filter((problem) => typeof problem === 'object');
}

async function load(data: LoadData, entry: Node, base: Request, actionContext: ActionContext): Promise<void> {
  const { context, log, warn, perScript } = actionContext;
  const { fileCount, writes, spool, faults, warnings } = data;
  const [started, options, saves] = [now(), loadOptionsOf(entry), savesOf(entry)];
  context.signal.throwIfAborted();
  for (const problem of warnings) warn(problem);
  if (faults[0]) throw new Failure(faults[0].message, faults[0]);
  const resources = writes.flatMap((write) => write.resources);
  const unmet = saves.find((save) => !resources.some((resource) => isNamedBy(save, resource)));
  if (unmet) throw notInFiles(unmet);

  const [catalog, server] = [catalogOf(writes, spool, options, entry.at), new FhirClient(base, entry, actionContext)];
  const steps = planSteps(writes, catalog);
  const isBatched = writes.filter(({ posts }) => !posts).length > FEW && (await server.offersBatch());
  const sizeOf = (write: Write): number => spool.sizeOf(write);
  const [loads, baseUrl] = [perScript.of(loadsOfScript), base.url.href.replace(/\/$/, '')];
  const earlier = loads.get(baseUrl) ?? new Map<string, string>();
  loads.set(baseUrl, earlier);
  const interactions = new Interactions(catalog, spool, options, earlier);
  const sender = new Sender(server, interactions, options, entry);

  try {
    await sendAll(isBatched ? planBatches(steps, { ...BATCH, sizeOf }) : steps.map((step) => [step]), sender, log);
  } catch (thrown) {
    if (context.signal.aborted) for (const problem of warningsOf(sender, interactions, entry.at)) warn(problem);
    throw thrown;
  }
  if (options.skipsRefused && sender.taken === 0)
    throw new BrokeOff('the server refused every resource', { ...entry.at, hint: listSkipped(sender.skipped) });
  log.write(
    `  loaded ${plural(fileCount, 'file')} with ${plural(sender.taken, 'write')} in ${duration(now() - started)}`,
  );
  for (const problem of warningsOf(sender, interactions, entry.at)) warn(problem);
  interactions.remember(resources);
  const loaded = resources.filter((resource) => !interactions.wasLeftOut(resource));
  if (saves.length > 0 || options.unpack) saveLoaded(saves, loaded, (each) => interactions.idOf(each), actionContext);
}

export async function loadFiles(entry: Node, actionContext: ActionContext): Promise<void> {
  await delayOf(entry, actionContext.context.signal);
  const base = readRequest(entry, actionContext);
  const data = await takeLoadData(entry, actionContext.script, actionContext.context);
  try {
    await load(data, entry, base, actionContext);
  } finally {
    data.spool.close();
  }
}
