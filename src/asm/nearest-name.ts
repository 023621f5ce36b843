import { MAX_SUGGESTION_CANDIDATES } from './limits.js';

/** Longer names are not typed by hand, and comparing takes time in the square of the length. */
const MAX_COMPARED_LENGTH = 64;

/** The candidate that `name` is most likely a misspelling of, if any is close. Of equals, the first wins. */
export function nearestName(name: string, candidates: Iterable<string>): string | undefined {
  if (name.length > MAX_COMPARED_LENGTH) return undefined;
  const wanted = name.toLowerCase();
  let allowed = Math.min(Math.floor(name.length / 3), 2);
  let nearest: string | undefined;
  let compared = 0;
  for (const candidate of candidates) {
    if (allowed < 0 || ++compared > MAX_SUGGESTION_CANDIDATES) break;
    if (candidate === name || Math.abs(candidate.length - name.length) > allowed) continue;
    const distance = editDistance(wanted, candidate.toLowerCase(), allowed);
    if (distance > allowed) continue;
    nearest = candidate;
    allowed = distance - 1;
  }
  return nearest;
}

/** The end of a message that offers the nearest name, or nothing. */
export function didYouMean(name: string, candidates: Iterable<string>): string {
  const nearest = nearestName(name, candidates);
  return nearest === undefined ? '' : `; did you mean '${nearest}'?`;
}

/** Insertions, deletions, replacements and swaps of neighbours that turn `a` into `b`; inexact above `limit`. */
function editDistance(a: string, b: string, limit: number): number {
  let twoAbove: number[] = [];
  let above = [0];
  for (let j = 1; j <= b.length; j++) above.push(j);
  for (let i = 1; i <= a.length; i++) {
    const row = [i];
    let least = i;
    for (let j = 1; j <= b.length; j++) {
      let cost = Math.min(above[j] + 1, row[j - 1] + 1, above[j - 1] + (a[i - 1] === b[j - 1] ? 0 : 1));
      if (i > 1 && j > 1 && a[i - 1] === b[j - 2] && a[i - 2] === b[j - 1]) cost = Math.min(cost, twoAbove[j - 2] + 1);
      row.push(cost);
      least = Math.min(least, cost);
    }
    if (least > limit) return least;
    twoAbove = above;
    above = row;
  }
  return above[b.length];
}
