/** A stretch of SQL text, by offsets. It keeps its text because views and pipelines mix several texts in one query. */
export interface Span {
  readonly text: string;
  readonly start: number;
  readonly end: number;
}

/** Where a fault is: in a data file when `file` is set, else in SQL. Lines and columns count from 1. */
export interface Place {
  readonly file?: string;
  readonly line?: number;
  readonly column?: number;
}

export interface ErrorDetails extends Place {
  readonly message: string;
  /** What the user can do about it. */
  readonly hint?: string;
  /** @internal */
  readonly span?: Span;
  readonly cause?: unknown;
}

/** Every failure of tsql. `code` is Spark's error class where Spark has one. */
export class TsqlError extends Error {
  override readonly name = 'TsqlError';
  readonly code: string;
  readonly hint?: string;
  readonly file?: string;
  readonly line?: number;
  readonly column?: number;
  /** What the error was made from, so that it can cross threads or be given a place. @internal */
  declare readonly details: ErrorDetails;

  constructor(code: string, details: ErrorDetails) {
    const place: Place = details.span && details.file === undefined ? placeOf(details.span) : details;
    super(fullMessage(details, place), details.cause === undefined ? undefined : { cause: details.cause });
    this.code = code;
    this.hint = details.hint;
    this.file = place.file;
    this.line = place.line;
    this.column = place.column;
    Object.defineProperty(this, 'details', { value: details });
  }
}

function placeOf({ text, start }: Span): Place {
  const lines = text.slice(0, start).split(/\r\n|\r|\n/);
  return { line: lines.length, column: lines[lines.length - 1].length + 1 };
}

function fullMessage({ message, hint }: ErrorDetails, { file, line, column }: Place): string {
  const place = [file, line && `line ${line}`, column && `column ${column}`].filter(Boolean).join(', ');
  return [message, hint, place && `(${place})`].filter(Boolean).join(' ');
}

/** Runs `work`, and points any error of ours that has no place yet at `span`. */
export function atSpan<T>(span: Span | undefined, work: () => T): T {
  try {
    return work();
  } catch (error) {
    if (!span || !(error instanceof TsqlError) || error.line !== undefined || error.file !== undefined) throw error;
    throw new TsqlError(error.code, { ...error.details, span });
  }
}

export function notImplemented(feature: string, span?: Span): TsqlError {
  return new TsqlError('NOT_IMPLEMENTED', { message: `tsql does not implement ${feature}.`, span });
}

export function limitExceeded(details: ErrorDetails): TsqlError {
  return new TsqlError('LIMIT_EXCEEDED', details);
}

export function internalError(message: string, cause?: unknown): TsqlError {
  return new TsqlError('INTERNAL_ERROR', { message, hint: 'This is a bug in tsql.', cause });
}

export function toTsqlError(error: unknown): TsqlError {
  if (error instanceof TsqlError) return error;
  return internalError(error instanceof Error ? error.message : String(error), error);
}

/** A name as SQL would quote it, for messages. */
export function quoteName(name: string): string {
  return `\`${name.replaceAll('`', '``')}\``;
}
