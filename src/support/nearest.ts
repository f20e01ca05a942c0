import { distance } from 'fastest-levenshtein';

/** The candidate that `name` is most likely a slip for. */
export function nearest(name: string, candidates: Iterable<string>): string | undefined {
  let best: string | undefined;
  let least = Math.max(2, Math.floor(name.length / 3)) + 1;
  for (const candidate of candidates) {
    const apart = distance(name.toLowerCase(), candidate.toLowerCase());
    if (apart < least && apart < Math.max(name.length, candidate.length)) [best, least] = [candidate, apart];
  }
  return best;
}

/** A hint with the nearest name, or else the choices. */
export function suggest(name: string, candidates: Iterable<string>): string {
  const choices = [...new Set(candidates)];
  const best = nearest(name, choices);
  if (best !== undefined) return `Did you mean ${best}?`;
  if (choices.length === 0) return 'There are none to choose from.';
  return `Choose from: ${choices.slice(0, 20).join(', ')}${choices.length > 20 ? ', …' : ''}`;
}
