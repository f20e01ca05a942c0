import { isPresetFile, type Script, type SessionSpec } from '../script/script.js';
import { suggest } from '../support/nearest.js';
import { isError, warning, type Problem } from '../support/problem.js';
import type { Inferno } from './client.js';
import { readPresetFile, type FileContext } from './script-files.js';
import { Session } from './session.js';
import { resolveSession, type SessionNames } from './session-request.js';

function namesIn({ suite, options, preset }: SessionSpec, script: Script, context: FileContext): SessionNames {
  if (!preset || !isPresetFile(preset.text)) return { suite, options, preset };
  return { suite, options, presetFile: { at: preset.at, read: () => readPresetFile(script, preset.text, context) } };
}

/** Creates a script's sessions; none when a suite, preset or option is wrong. */
export async function createSessions(
  script: Script,
  context: FileContext & { inferno: Inferno; graceMs: number },
): Promise<{ sessions: Session[]; problems: Problem[] }> {
  const { inferno, graceMs } = context;
  const problems: Problem[] = [];
  const suites = await inferno.suites();
  const planned = script.sessions.flatMap((spec) => {
    const resolved = resolveSession(suites, namesIn(spec, script, context), problems);
    return resolved ? { spec, ...resolved } : [];
  });
  if (problems.some(isError)) return { sessions: [], problems };

  const sessions: Session[] = [];
  for (const { spec, request, values } of planned) {
    const json = await inferno.createSession(request);
    // Like Inferno, keep only the preset's values for inputs that the whole suite asks for.
    const isNarrowed = values.length > 0 && json.suite_options?.length;
    const whole = isNarrowed ? await inferno.suite(json.test_suite_id) : json.test_suite;
    const known = (whole.inputs ?? []).map(({ name }) => name);
    for (const { name } of values.filter((value) => !known.includes(value.name))) {
      const hint = suggest(name, known);
      problems.push(warning(`the preset's "${name}" is not an input of the suite`, { ...spec.preset?.at, hint }));
    }
    const kept = values.filter(({ name }) => known.includes(name));
    sessions.push(new Session(spec, json, kept, inferno, graceMs));
  }
  return { sessions, problems };
}
