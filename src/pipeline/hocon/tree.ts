/** HOCON as it is written, with its substitutions, and as it is once they are resolved. */
import { limitExceeded, TsqlError } from '../../../planner/errors.js';

export interface Position {
  readonly file: string;
  readonly line: number;
}

/** A number keeps its spelling, so that no digit is lost. */
export interface Scalar {
  readonly kind: 'string' | 'number' | 'boolean' | 'null';
  readonly text: string;
  readonly position: Position;
}

export interface ListOf<T> {
  readonly kind: 'list';
  readonly items: readonly T[];
  readonly position: Position;
}

export interface ObjectOf<T> {
  readonly kind: 'object';
  readonly fields: Map<string, T>;
  readonly position: Position;
  /** It took the place of a value that is no object, so it does not merge with any before that. */
  readonly hidesEarlier?: boolean;
}

export type Value = Scalar | ListOf<Value> | ObjectOf<Value>;

export interface Substitution {
  readonly kind: 'substitution';
  readonly path: readonly string[];
  readonly isOptional: boolean;
  /** Where its file was included. The path is looked for there first. */
  readonly scope: readonly string[];
  readonly position: Position;
}

/** Values side by side. A string is the white space between two, which counts only in text. */
export interface Concatenation {
  readonly kind: 'concatenation';
  readonly parts: readonly (Node | string)[];
  readonly position: Position;
}

/** The values given to one key, earliest first, where only the substitutions can tell what remains of them. */
export interface Layers {
  readonly kind: 'layers';
  readonly layers: Node[];
  readonly position: Position;
}

/** A value whose own kind is known, though its members may not be. */
export type Shaped = Scalar | ListOf<Node> | ObjectOf<Node>;
export type Node = Shaped | Substitution | Concatenation | Layers;

const MAX_NESTING = 100;

export function isShaped(node: Node): node is Shaped {
  return node.kind !== 'substitution' && node.kind !== 'concatenation' && node.kind !== 'layers';
}

export function layersOf(node: Node): Node[] {
  return node.kind === 'layers' ? node.layers : [node];
}

export function emptyObject<T>(position: Position): ObjectOf<T> {
  return { kind: 'object', fields: new Map(), position };
}

export function hoconError(position: Position, message: string, hint?: string): TsqlError {
  return new TsqlError('INVALID_HOCON', { message, hint, ...position });
}

export function checkNesting(depth: number, position: Position): void {
  if (depth > MAX_NESTING) throw limitExceeded({ message: `Values nest more than ${MAX_NESTING} deep.`, ...position });
}
