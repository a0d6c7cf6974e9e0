/** Reading one CSV record, however odd. This is the whole grammar; the scanner knows only its regular part. */
import { CR, isLineEnd, LF, SPACE } from '../text/chunk.js';
import { checkColumnCount } from '../text/limits.js';
import type { Dialect } from './dialect.js';

/** Positions are those of the buffer that was read. */
export interface CsvRecord {
  /** An empty field is null unless it has quotes. A comment has no fields. */
  readonly fields: readonly (string | null)[];
  readonly starts: readonly number[];
  /** Where its line end is. */
  readonly end: number;
  readonly next: number;
  readonly flaw?: QuoteFlaw;
}

export interface QuoteFlaw {
  readonly kind: 'unclosed' | 'stray';
  readonly at: number;
}

const NONE = -1;

export const byteOf = (character: string): number => (character === '' ? NONE : character.charCodeAt(0));

export class RecordReader {
  private readonly separator: Buffer;
  private readonly quote: number;
  private readonly escape: number;
  private readonly comment: Buffer;
  protected at = 0;
  private flaw: QuoteFlaw | undefined;

  /** The last record stops at `end`, with or without a line end. */
  constructor(
    private readonly text: Buffer,
    protected readonly end: number,
    private readonly dialect: Dialect,
  ) {
    this.separator = Buffer.from(dialect.separator);
    this.quote = byteOf(dialect.quote);
    this.escape = byteOf(dialect.escape);
    this.comment = Buffer.from(dialect.comment);
  }

  read(start: number): CsvRecord {
    const fields: (string | null)[] = [];
    const starts: number[] = [];
    this.at = start;
    this.flaw = undefined;
    if (!this.skipComment()) {
      for (; ; this.at += this.separator.length) {
        checkColumnCount(starts.push(this.at));
        fields.push(this.field());
        if (this.endsLine()) break;
      }
    }
    return { fields, starts, end: this.at, next: this.nextLine(), flaw: this.flaw };
  }

  /** Where the record after the one at `start` begins. No number of fields is too many. */
  skip(start: number): number {
    this.at = start;
    if (!this.skipComment()) this.field();
    return this.skipOtherFields();
  }

  /** As `skip`, supposing that `lineStart` lies inside a quoted field. */
  skipFromInsideQuotes(lineStart: number): number {
    this.at = lineStart - 1;
    this.quotedField();
    while (!this.endsField()) this.at++;
    return this.skipOtherFields();
  }

  private skipOtherFields(): number {
    while (!this.endsLine()) {
      this.at += this.separator.length;
      this.field();
    }
    return this.nextLine();
  }

  private skipComment(): boolean {
    if (this.comment.length === 0 || !this.isAt(this.comment)) return false;
    while (!this.endsLine()) this.at++;
    return true;
  }

  private nextLine(): number {
    const { text, at } = this;
    return Math.min(this.end, at + (text[at] === CR && text[at + 1] === LF ? 2 : 1));
  }

  private field(): string | null {
    if (this.dialect.trimStart) this.skipSpaces();
    const start = this.at;
    const quoted = start < this.end && this.text[start] === this.quote ? this.quotedField() : undefined;
    if (quoted !== undefined) return quoted;
    while (!this.endsField()) this.at++;
    let end = this.at;
    while (this.dialect.trimEnd && end > start && this.text[end - 1] <= SPACE) end--;
    return end > start ? this.text.toString('utf8', start, end) : null;
  }

  /** Gives undefined, as Spark takes the field to have no quotes after all, if text follows the closing quote. */
  private quotedField(): string | undefined {
    const { text, end, quote, escape } = this;
    const { multiLine } = this.dialect;
    const opening = this.at;
    let value = '';
    let from = opening + 1;
    let at = from;
    for (; at < end; at++) {
      const byte = text[at];
      if (byte === escape && at + 1 < end && (text[at + 1] === quote || text[at + 1] === escape)) {
        value += text.toString('utf8', from, at);
        from = ++at;
      } else if (byte === quote) {
        this.at = at + 1;
        this.skipSpaces();
        if (this.endsField()) return value + text.toString('utf8', from, at);
        this.flaw ??= { kind: 'stray', at };
        return undefined;
      } else if (!multiLine && isLineEnd(byte)) {
        break;
      }
    }
    this.at = at;
    this.flaw ??= { kind: 'unclosed', at: opening };
    return value + text.toString('utf8', from, at);
  }

  private skipSpaces(): void {
    while (this.text[this.at] <= SPACE && !this.endsField()) this.at++;
  }

  protected endsLine(): boolean {
    return this.at >= this.end || isLineEnd(this.text[this.at]);
  }

  private endsField(): boolean {
    return this.endsLine() || this.isAt(this.separator);
  }

  private isAt(wanted: Buffer): boolean {
    const { text, at } = this;
    if (text[at] !== wanted[0] || at + wanted.length > this.end) return false;
    return wanted.length === 1 || wanted.every((byte, i) => text[at + i] === byte);
  }
}

const isEmpty = (field: string | null): boolean => field === null || field.trim() === '';

export function filledCount({ fields }: CsvRecord): number {
  return fields.filter((field) => !isEmpty(field)).length;
}

/** A comment, or a line of nothing but spaces. */
export function isBlank({ fields, starts }: CsvRecord, text: Buffer): boolean {
  return fields.length === 0 || (fields.length === 1 && isEmpty(fields[0]) && text[starts[0]] <= SPACE);
}

class WholeTextReader extends RecordReader {
  protected override endsLine(): boolean {
    return this.at >= this.end;
  }
}

/** The fields of one record that is given as text. Line ends in it are data. */
export function splitLine(line: string, dialect: Dialect): readonly (string | null)[] {
  const text = Buffer.from(line);
  return new WholeTextReader(text, text.length, dialect).read(0).fields;
}
