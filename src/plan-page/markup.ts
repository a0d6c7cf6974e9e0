/** HTML from templates. Whatever is put into one is escaped, unless it is markup already: users' text stays text. */
import { escapeControlsInLines } from '../cli/printable.js';

export class Markup {
  constructor(readonly source: string) {}
}

type Content = Markup | string | number | false | undefined | readonly Content[];

export function markup(parts: TemplateStringsArray, ...values: readonly Content[]): Markup {
  return new Markup(parts.map((part, i) => part + sourceOf(values[i])).join(''));
}

function sourceOf(content: Content): string {
  if (content === false || content === undefined) return '';
  if (content instanceof Markup) return content.source;
  if (typeof content === 'object') return content.map(sourceOf).join('');
  const text = escapeControlsInLines(String(content).replaceAll('\r\n', '\n'));
  return text.replace(/[&<>"']/g, (character) => `&#${character.charCodeAt(0)};`);
}
