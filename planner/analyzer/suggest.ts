/** Offers the nearest names in place of a misspelt one. */
import { distance } from 'fastest-levenshtein';
import { quoteName } from '../errors.js';
import { listOf } from '../wording.js';

const MAX_SUGGESTIONS = 5;

export function quotePath(parts: readonly string[]): string {
  return parts.map(quoteName).join('.');
}

/** A hint for an error, or undefined if there is nothing to choose from. Dotted names are compared by their ends. */
export function didYouMean(name: readonly string[], choices: readonly (readonly string[])[]): string | undefined {
  const text = (parts: readonly string[]): string => parts.slice(-name.length).join('.').toLowerCase();
  const ranked = choices
    .map((choice) => ({ quoted: quotePath(choice), edits: distance(text(name), text(choice)) }))
    .sort((a, b) => a.edits - b.edits);
  // A slip of the finger deserves one answer, and a wild guess a list.
  const isSlip = ranked.length > 0 && ranked[0].edits <= Math.min(2, text(name).length / 3);
  const near = isSlip ? ranked.filter(({ edits }) => edits === ranked[0].edits) : ranked;
  const names = [...new Set(near.map(({ quoted }) => quoted))].slice(0, MAX_SUGGESTIONS);
  return names.length > 0 ? `Did you mean ${listOf(names, 'or')}?` : undefined;
}
