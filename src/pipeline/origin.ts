/** Where in a pipeline file something was declared, and errors that say so. */
import { didYouMean } from '../../planner/analyzer/suggest.js';
import { quoteName, toTsqlError, TsqlError, type ErrorDetails } from '../../planner/errors.js';

export interface Origin {
  readonly file: string;
  readonly line: number;
  /** The path of keys, such as `actions.load.inputId`. Empty for the file as a whole. */
  readonly key: string;
}

export const INVALID_PIPELINE = 'INVALID_PIPELINE';

/** An error that has been given its origin. Those further out leave it as it is. */
class PipelineError extends TsqlError {
  constructor(code: string, { file, line, key }: Origin, details: ErrorDetails) {
    const message = key ? `${key}: ${details.message}` : details.message;
    super(code, { ...details, message, file, line, column: undefined });
  }
}

export function invalidAt(origin: Origin, message: string, hint?: string): TsqlError {
  return new PipelineError(INVALID_PIPELINE, origin, { message, hint });
}

export function notImplementedAt(origin: Origin, feature: string, hint?: string): TsqlError {
  return new PipelineError('NOT_IMPLEMENTED', origin, { message: `tsql does not implement ${feature}.`, hint });
}

export function nearest(name: string, choices: Iterable<string>): string | undefined {
  return didYouMean(
    [name],
    Array.from(choices, (choice) => [choice]),
  );
}

/** `kind` is what the name should have named, such as `data object`. */
export function unknownName(
  kind: string,
  { name, origin }: { name: string; origin: Origin },
  choices: Iterable<string>,
): TsqlError {
  return invalidAt(origin, `There is no ${kind} named ${quoteName(name)}.`, nearest(name, choices));
}

/** The same error, with the same code, at `origin`. A place in a data file moves into the message. */
export function placeAt(origin: Origin, cause: unknown): TsqlError {
  const error = toTsqlError(cause);
  if (error instanceof PipelineError) return error;
  const { message, hint, span } = error.details;
  const inData = [error.file, error.line && `line ${error.line}`, error.column && `column ${error.column}`];
  const where = error.file === undefined ? '' : ` (${inData.filter(Boolean).join(', ')})`;
  return new PipelineError(error.code, origin, { message: message + where, hint, span, cause: error.cause });
}

/** Runs `work`, and places any error of ours at `origin`. */
export async function at<T>(origin: Origin, work: () => T | Promise<T>): Promise<T> {
  try {
    return await work();
  } catch (error) {
    throw error instanceof TsqlError ? placeAt(origin, error) : error;
  }
}

/** As `at`, for work that is done at once. */
export function atOnce<T>(origin: Origin, work: () => T): T {
  try {
    return work();
  } catch (error) {
    throw error instanceof TsqlError ? placeAt(origin, error) : error;
  }
}
