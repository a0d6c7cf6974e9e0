/** How alike two strings are, in spelling or in sound. */
import type { Task } from '../../task.js';
import { type Family, scalar, t, takes } from '../define.js';

/** For A to Z. A vowel, 0, separates two equal codes; H and W, 7, do not. */
const SOUNDEX_CODES = '01230127022455012623017202';
const CELLS_BETWEEN_CHECKS = 2 ** 20;

function codePoints(text: string): number[] {
  const points = [];
  for (const character of text) points.push(character.codePointAt(0) as number);
  return points;
}

/** Gives -1 as soon as the distance is sure to pass `limit`. */
function editDistance(a: readonly number[], b: readonly number[], limit: number, task: Task): number {
  const costs = [0];
  for (let j = 1; j <= b.length; j++) costs.push(j);
  const rowsBetweenChecks = Math.ceil(CELLS_BETWEEN_CHECKS / costs.length);
  for (let i = 1; i <= a.length; i++) {
    if (i % rowsBetweenChecks === 0) task.checkpoint();
    let diagonal = costs[0];
    let least = (costs[0] = i);
    for (let j = 1; j <= b.length; j++) {
      const cost = Math.min(costs[j] + 1, costs[j - 1] + 1, diagonal + (a[i - 1] === b[j - 1] ? 0 : 1));
      diagonal = costs[j];
      costs[j] = cost;
      least = Math.min(least, cost);
    }
    if (least > limit) return -1;
  }
  return costs[b.length] > limit ? -1 : costs[b.length];
}

function soundCode(character: string): string {
  return /[a-z]/i.test(character) ? SOUNDEX_CODES[parseInt(character, 36) - 10] : '0';
}

function soundex(text: string): string {
  if (!/^[a-z]/i.test(text)) return text;
  let result = text[0].toUpperCase();
  let previous = soundCode(text[0]);
  for (let i = 1; i < text.length && result.length < 4; i++) {
    const code = soundCode(text[i]);
    if (code === '7') continue;
    if (code !== '0' && code !== previous) result += code;
    previous = code;
  }
  return result.padEnd(4, '0');
}

export const similarityFunctions: Family = [
  scalar('levenshtein', 'How many one-character edits turn one string into the other, or -1 if more than a limit.', [
    takes(t.string, t.string, t.optional(t.int))
      .gives(t.int)
      .total()
      .prepare(
        (_, task) =>
          (a, b, limit = Infinity) =>
            editDistance(codePoints(a), codePoints(b), limit, task),
      ),
  ]),
  scalar('soundex', 'A four-character code that English words of like sound share.', [
    takes(t.string).gives(t.string).total().compute(soundex),
  ]),
];
