/** SQL text in the making. It stays a tree of pieces until the end, so that each piece's offset can be recorded. */
import type { Span } from '../../errors.js';
import type { Node } from '../syntax.js';

/** What is absent prints as nothing, so a clause can be written `condition && piece`. */
export type Text = string | false | undefined | readonly Text[] | Traced;

interface Traced {
  readonly span: Span;
  readonly text: Text;
}

export interface Printed {
  readonly text: string;
  /** The user's own text behind the smallest node that covers these offsets of `text`. */
  spanAt(start: number, end?: number): Span | undefined;
}

export function traced({ span }: Node, text: Text): Text {
  return span ? { span, text } : text;
}

/** The pieces that are present, with spaces between. */
export function words(...pieces: Text[]): Text {
  return joined(pieces.filter(Boolean), ' ');
}

export function joined(pieces: readonly Text[], separator: string): Text {
  return pieces.map((piece, i) => (i === 0 ? piece : [separator, piece]));
}

export function list<T>(items: readonly T[], print: (item: T) => Text): Text {
  return joined(
    items.map((item) => print(item)),
    ', ',
  );
}

export function bracketed(text: Text): Text {
  return ['(', text, ')'];
}

export function bracketedList<T>(items: readonly T[], print: (item: T) => Text): Text {
  return bracketed(list(items, print));
}

/** A keyword and its list, or nothing if the list is empty. */
export function clause<T>(keyword: string, items: readonly T[] | undefined, print: (item: T) => Text): Text {
  return items !== undefined && items.length > 0 && words(keyword, list(items, print));
}

export function render(whole: Text): Printed {
  // A node comes after the nodes inside it.
  const origins: { start: number; end: number; span: Span }[] = [];
  let text = '';

  function append(piece: Text): void {
    if (!piece) return;
    if (typeof piece === 'string') text += piece;
    else if ('span' in piece) {
      const start = text.length;
      append(piece.text);
      origins.push({ start, end: text.length, span: piece.span });
    } else for (const part of piece) append(part);
  }

  append(whole);
  return {
    text,
    spanAt: (start, end = start + 1) => origins.find((origin) => origin.start <= start && end <= origin.end)?.span,
  };
}
