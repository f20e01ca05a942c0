import { readBody, sendJson, serve } from '../support/http.js';

/**
 * Directs the suite `staged`, and is the server that it tests. `parts` says by short id what each test does; a list is
 * played in turns. `/STATUS/…` answers with that status, and with FHIR that repeats the request's authorization, and then its body.
 */
export async function startStage(parts = {}) {
  const turns = {};
  const { url, close } = await serve(async (request, response) => {
    const [, first, id] = request.url.split(/[/?]/);
    if (first !== 'director') {
      const escaped = request.headers.authorization?.replaceAll('+', '\\u002B').replaceAll('=', '\\u003d');
      const resourceType = Number(first) < 400 ? 'Bundle' : 'OperationOutcome';
      const issue = `[{"diagnostics":"told to by ${escaped?.slice(7) ?? 'nobody'}"}]`;
      return response
        .writeHead(Number(first))
        .end(`{"resourceType":"${resourceType}","issue":${issue}}${await readBody(request)}`);
    }
    const part = [stage.parts[id] ?? {}].flat();
    turns[id] = (turns[id] ?? -1) + 1;
    sendJson(response, 200, part[turns[id] % part.length]);
  });
  const stage = { url, close, parts, inputs: { director: `${url}/director` } };
  /** A test that makes one request, and wants 200. */
  stage.asking = (status, path = 'Patient') => ({ requests: [[`${url}/${status}/${path}`]], wants: 200 });
  return stage;
}
