/** The text that is being typed, with its cursor, and the edits that keys make to it. */

export interface Draft {
  readonly text: string;
  readonly cursor: number;
}

export const EMPTY: Draft = { text: '', cursor: 0 };

/** No character, with all its accents and joiners, is longer than this. */
const LONGEST_CHARACTER = 32;

let segmenter: Intl.Segmenter | undefined;

/** What people see as characters: a flag or an accented letter is one. */
export function charactersOf(text: string): string[] {
  if (/^[\t -~]*$/.test(text)) return [...text];
  segmenter ??= new Intl.Segmenter();
  return Array.from(segmenter.segment(text), ({ segment }) => segment);
}

export function draftOf(text: string): Draft {
  return { text, cursor: text.length };
}

/** Puts `inserted` in place of all between the cursor and `other`, which may be on either side. */
export function replace({ text, cursor }: Draft, other: number, inserted: string): Draft {
  const [start, end] = [Math.min(cursor, other), Math.max(cursor, other)];
  return { text: text.slice(0, start) + inserted + text.slice(end), cursor: start + inserted.length };
}

/** Each of these gives a place, to move to or to delete up to. */
export type Motion = (draft: Draft) => number;

export const characterBack: Motion = ({ text, cursor }) =>
  cursor - (charactersOf(text.slice(Math.max(0, cursor - LONGEST_CHARACTER), cursor)).at(-1)?.length ?? 0);

export const characterForward: Motion = ({ text, cursor }) =>
  cursor + (charactersOf(text.slice(cursor, cursor + LONGEST_CHARACTER)).at(0)?.length ?? 0);

export const wordBack: Motion = ({ text, cursor }) =>
  cursor - wordLength([...text.slice(0, cursor)].reverse().join(''));

export const wordForward: Motion = ({ text, cursor }) => cursor + wordLength(text.slice(cursor));

export const lineStart: Motion = ({ text, cursor }) => text.slice(0, cursor).lastIndexOf('\n') + 1;

export const lineEnd: Motion = ({ text, cursor }) => `${text}\n`.indexOf('\n', cursor);

/** The place in the line above or below, if there is such a line. */
export function inNextLine(draft: Draft, direction: 'up' | 'down'): number | undefined {
  const { text, cursor } = draft;
  const neighbour = { text, cursor: direction === 'up' ? lineStart(draft) - 1 : lineEnd(draft) + 1 };
  if (neighbour.cursor < 0 || neighbour.cursor > text.length) return undefined;
  const column = charactersOf(text.slice(lineStart(draft), cursor)).length;
  const line = text.slice(lineStart(neighbour), lineEnd(neighbour));
  return lineStart(neighbour) + charactersOf(line).slice(0, column).join('').length;
}

function wordLength(text: string): number {
  return /^[^\p{L}\p{M}\p{N}_]*[\p{L}\p{M}\p{N}_]*/u.exec(text)![0].length;
}
