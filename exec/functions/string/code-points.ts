/** SQL counts a string's characters in code points, where JavaScript counts UTF-16 units. */

const SURROGATE = /[\ud800-\udfff]/;

/** How many units the character at `offset` takes. */
export function unitsAt(text: string, offset: number): number {
  return (text.codePointAt(offset) ?? 0) > 0xffff ? 2 : 1;
}

/** How many characters lie before an offset. */
export function countCharacters(text: string, end = text.length): number {
  if (!SURROGATE.test(text)) return end;
  let count = 0;
  for (let offset = 0; offset < end; offset += unitsAt(text, offset)) count++;
  return count;
}

/** The offset after that many characters, or the end of the text. */
export function offsetAfter(text: string, characters: number): number {
  if (!SURROGATE.test(text)) return Math.min(characters, text.length);
  let offset = 0;
  for (let count = 0; count < characters && offset < text.length; count++) offset += unitsAt(text, offset);
  return offset;
}
