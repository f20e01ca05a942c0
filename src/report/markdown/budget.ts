import { sumBy } from '../../support/lists.js';

/** A part of a document that is kept or left out whole. */
export interface Piece {
  text: string;
  /** Lower is kept first. Without one, the piece is a heading, kept only for a piece under it. */
  priority?: number;
  under?: Piece;
}

/** The most important pieces that fit in `bytes`, with their headings. */
export function fit(pieces: Piece[], bytes: number): Set<Piece> {
  const kept = new Set<Piece>();
  let left = bytes;
  const ranked = pieces
    .filter(({ priority }) => priority !== undefined)
    .sort((a, b) => (a.priority ?? 0) - (b.priority ?? 0));
  for (const piece of ranked) {
    const needed: Piece[] = [];
    for (let next: Piece | undefined = piece; next && !kept.has(next); next = next.under) needed.push(next);
    left -= sumBy(needed, ({ text }) => Buffer.byteLength(text) + 1);
    if (left < 0) break;
    for (const next of needed) kept.add(next);
  }
  return kept;
}
