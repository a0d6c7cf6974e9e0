/** The ways from text to a syntax tree. */
import { notImplemented } from '../errors.js';
import type { DataType, Field } from '../types.js';
import type { Expression, Statement } from './syntax.js';

/** Statements are separated by semicolons. */
export function parseStatements(text: string): Statement[] {
  throw notImplemented(`parsing ${text}`);
}

export function parseExpression(text: string): Expression {
  throw notImplemented(`parsing ${text}`);
}

export function parseDataType(text: string): DataType {
  throw notImplemented(`parsing ${text}`);
}

/** `a INT, b STRING`, or a struct type. */
export function parseSchema(text: string): Field[] {
  throw notImplemented(`parsing ${text}`);
}
