// `load`: reads the files, plans the writes, and sends them.
import type { Node } from '../../../script/node.js';
import { savesOf } from '../../../script/saves.js';
import { warning } from '../../../support/problem.js';
import { plural } from '../../../support/text.js';
import { duration, now, PROGRESS_EVERY_MS } from '../../../support/time.js';
import type { ActionContext } from '../../context.js';
import { delayOf } from '../../delay.js';
import { readRequest, type Request } from '../../http/request.js';
import { Catalog } from './catalog.js';
import { FhirClient } from './fhir-client.js';
import { dataFilesOf } from './globs.js';
import { Interactions } from './interactions.js';
import { planBatches, planSteps } from './plan.js';
import { loadOptionsOf, writesIn } from './read-writes.js';
import { isNamedBy, notInFiles, saveLoaded } from './save-loaded.js';
import { Sender } from './sender.js';
import { Spool } from './spool.js';
import { StringPool } from './string-pool.js';
import type { Write } from './writes.js';

/** Under the limits that servers and their proxies commonly have. */
const BATCH = { entries: 100, bytes: 900_000 };
/** For so few loose resources, a CapabilityStatement costs more than batches save. */
const FEW = 10;

async function loadThrough(spool: Spool, entry: Node, base: Request, actionContext: ActionContext): Promise<void> {
  const { script, context, log, warn } = actionContext;
  const [started, options, saves] = [now(), loadOptionsOf(entry), savesOf(entry)];
  const files = await dataFilesOf(entry, script, context.workspace);
  const writes: Write[] = [];
  const pool = new StringPool();
  for (const data of files) {
    for await (const { describe, text } of writesIn(data, options, warn)) {
      context.signal.throwIfAborted();
      const write = describe(pool);
      spool.add(write, text());
      writes.push(write);
    }
  }
  const resources = writes.flatMap((write) => write.resources);
  const unmet = saves.find((save) => !resources.some((resource) => isNamedBy(save, resource)));
  if (unmet) throw notInFiles(unmet);

  const [catalog, server] = [new Catalog(writes), new FhirClient(base, entry, actionContext)];
  const steps = planSteps(writes, catalog);
  const isBatched = writes.filter(({ posts }) => !posts).length > FEW && (await server.offersBatch());
  const sizeOf = (write: Write): number => spool.sizeOf(write);
  const interactions = new Interactions(catalog, spool, options);
  const sender = new Sender(server, interactions, options, entry);
  let saidAt = now();
  for (const group of isBatched ? planBatches(steps, { ...BATCH, sizeOf }) : steps.map((step) => [step])) {
    await sender.send(group);
    if (now() - saidAt < PROGRESS_EVERY_MS) continue;
    log.write(`  loading: ${sender.taken} of ${plural(steps.length, 'write')}`);
    saidAt = now();
  }
  log.write(
    `  loaded ${plural(files.length, 'file')} with ${plural(sender.taken, 'write')} in ${duration(now() - started)}`,
  );

  const unresolved = [...interactions.searched].flatMap(([search, found]) => (found ? [] : search));
  if (unresolved.length > 0)
    warn(
      warning(`${plural(unresolved.length, 'reference')} by search did not match exactly one resource`, {
        ...entry.at,
        hint: `They were sent as they are. The first is ${unresolved[0] ?? ''}. Load the resource that it means, once.`,
      }),
    );
  if (saves.length > 0 || options.unpack)
    saveLoaded(saves, resources, (each) => interactions.idOf(each), actionContext);
}

export async function loadFiles(entry: Node, actionContext: ActionContext): Promise<void> {
  await delayOf(entry, actionContext.context.signal);
  const base = readRequest(entry, actionContext);
  const spool = new Spool();
  try {
    await loadThrough(spool, entry, base, actionContext);
  } finally {
    spool.close();
  }
}
