/**
 * The only door to node-sql-parser. It is given an outline: one level of brackets, in which a placeholder stands for
 * each operand. So `lower("A""b") = 'x\' OR n > 9007199254740993` goes in as `p0 = p1 OR p2 > p3`.
 *
 * The package would misread all three of those tokens, and it takes exponential time over nested brackets. It also
 * drops words that it does not know, so every field of its tree, and every placeholder, has to be accounted for.
 */
import postgresql from 'node-sql-parser/build/postgresql.js';
import { notImplemented, type Span } from '../../../planner/errors.js';
import { unexpectedAt } from './phrase.js';

/** A node of the package's tree. Its own declarations do not match what it gives. */
export type Parsed = Readonly<Record<string, unknown>>;

export class Outline<Piece> {
  private text: string;
  private readonly places: { readonly offset: number; readonly span: Span }[] = [];
  private readonly unread = new Map<unknown, { readonly piece: Piece; readonly span: Span }>();

  /** `opening` makes a statement of what follows. */
  constructor(
    opening: string,
    private readonly start: Span,
  ) {
    this.text = opening;
  }

  write(word: string, span: Span): void {
    this.places.push({ offset: this.text.length + 1, span });
    this.text += ` ${word}`;
  }

  /** Gives the placeholder for a piece, to be written. */
  hide(piece: Piece, span: Span): string {
    const placeholder = `p${this.unread.size}`;
    this.unread.set(placeholder, { piece, span });
    return placeholder;
  }

  /** `end` is what follows the outline in the user's text. */
  parse<T>(end: Span, translate: (statement: Parsed) => T): T {
    const result = translate(this.statement(end));
    for (const { span } of this.unread.values()) throw unexpectedAt(span);
    return result;
  }

  reveal(placeholder: unknown): Piece {
    const hidden = this.unread.get(placeholder);
    // The package has taken a keyword for a name.
    if (!hidden) throw unexpectedAt(this.placeOf(this.text.lastIndexOf(` ${String(placeholder)}`) + 1));
    this.unread.delete(placeholder);
    return hidden.piece;
  }

  /** The piece that the package took for a column. */
  revealColumn(node: Parsed): Piece {
    if (node.type !== 'column_ref') throw notImplemented(`this ${String(node.type)}`, this.start);
    const { column } = this.only(node, 'type', 'column');
    return this.reveal(((column as Parsed).expr as Parsed | undefined)?.value);
  }

  /** Refuses a node that says anything in other fields than these. */
  only(node: unknown, ...fields: string[]): Parsed {
    for (const [field, value] of Object.entries(node as Parsed)) {
      if (!fields.includes(field) && !isBlank(value)) throw notImplemented(`this use of ${field}`, this.start);
    }
    return node as Parsed;
  }

  private statement(end: Span): Parsed {
    try {
      return new postgresql.Parser().astify(this.text, { database: 'postgresql' }) as unknown as Parsed;
    } catch (error) {
      const offset = (error as { location?: { start: { offset: number } } }).location?.start.offset;
      if (offset === undefined) throw error;
      throw unexpectedAt(offset >= this.text.length ? end : this.placeOf(offset));
    }
  }

  private placeOf(offset: number): Span {
    return this.places.findLast((place) => place.offset <= offset)?.span ?? this.start;
  }
}

function isBlank(value: unknown): boolean {
  return !value || (typeof value === 'object' && Object.values(value).every(isBlank));
}
