// Adds what the suite says of its requirements and of the tests that got worse, since the report outlives the Inferno.
import type { Difference } from '../comparer/differences.js';
import { isWorse } from '../comparer/kinds.js';
import type { Inferno } from '../inferno/client.js';
import type { Runnable } from '../inferno/tree.js';
import { clip } from '../support/text.js';
import type { SessionVerdict } from '../verdict/session-comparison.js';

const LONGEST = 3000;

export async function withDescriptions(session: SessionVerdict, inferno: Inferno): Promise<SessionVerdict> {
  const { report, tree } = session;
  const testOf = (difference: Difference): Runnable | undefined =>
    isWorse(difference) && !difference.foldedUnder ? tree.byId(difference.id) : undefined;
  const verified = new Set([
    ...(report.results ?? []).flatMap(({ requirements = [] }) => requirements),
    ...report.differences.flatMap((difference) => testOf(difference)?.requirementIds ?? []),
  ]);
  const all = verified.size > 0 ? await inferno.requirementsIfQuick(tree.root.id) : [];
  const known = all.filter(({ id }) => verified.has(id));
  const texts = new Map(known.map(({ id, requirement }) => [id, clip(requirement ?? '', LONGEST)]));

  const differences = report.differences.map((difference): Difference => {
    const { description, requirementIds = [] } = testOf(difference) ?? {};
    return {
      ...difference,
      description: description && clip(description.trim(), LONGEST),
      requirements: requirementIds.length > 0 ? requirementIds.map((id) => ({ id, text: texts.get(id) })) : undefined,
    };
  });
  const requirementTexts = texts.size > 0 ? [...texts].map(([id, text]) => ({ id, text })) : undefined;
  return { ...session, report: { ...report, differences, requirementTexts } };
}
