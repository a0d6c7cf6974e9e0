/** Keeps data from acting on the terminal or the page that shows it. */

const NAMED_ESCAPES = new Map([
  ['\n', '\\n'],
  ['\r', '\\r'],
  ['\t', '\\t'],
]);

function escapeCharacter(character: string): string {
  const code = character.charCodeAt(0).toString(16);
  return NAMED_ESCAPES.get(character) ?? `\\u${code.padStart(4, '0')}`;
}

/** Escapes control characters, and those that reorder the text around them. */
export function escapeControls(text: string): string {
  return text.replace(/[\p{Cc}\u2028-\u202e\u2066-\u2069]/gu, escapeCharacter);
}

/** The same for text of several lines, whose line ends and tabs stay. */
export function escapeControlsInLines(text: string): string {
  return text.replace(/[^\t\n]+/g, escapeControls);
}

export function escapeMarkdown(text: string): string {
  const plain = text.replace(/[\\`*_[\]|~!$]/g, '\\$&').replaceAll('&', '&amp;');
  const inert = plain.replaceAll('<', '&lt;').replaceAll('>', '&gt;');
  return escapeControls(inert.replace(/\r\n|\r|\n/g, '<br>'));
}

/** How many cells of a terminal a text takes. The tables for that are loaded only for text beyond ASCII. */
export async function widthFunction(texts: readonly string[]): Promise<(text: string) => number> {
  if (texts.every((text) => /^[ -~]*$/.test(text))) return (text) => text.length;
  return (await import('string-width')).default;
}
