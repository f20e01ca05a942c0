// Names the key of `load` that would avoid a refusal. It goes by what was sent, since each server has its own words.
import type { Interaction } from './interactions.js';
import type { Refusal } from './server.js';
import type { LoadOptions } from './writes.js';

/** With these a server refuses a request for what it is, not for who sent it or when. */
const REFUSED_AS_SUCH = [200, 400, 404, 405, 409, 412, 413, 422, 501];

const SERVER_IDS = 'If the server does not let a client choose this id, add "ids: server" beside load.';
const UNPACK =
  'If the server does not take this Bundle whole, because of its size, its type or its references, add "unpack: true" beside load.';

export function adviceFor({ step, id }: Interaction, { status }: Refusal, { serverIds }: LoadOptions): string[] {
  const { posts, resources } = step.write;
  if (!REFUSED_AS_SUCH.includes(status)) return [];
  if (!posts) return id !== undefined && !serverIds && status !== 413 ? [SERVER_IDS] : [];
  const choosesIds = resources.some(({ method, condition }) => method === 'PUT' && !condition);
  return choosesIds ? [UNPACK, SERVER_IDS] : [UNPACK];
}
