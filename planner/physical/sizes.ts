import type { Column } from '../logical/expression.js';
import { isNested, type DataType } from '../types.js';

/** A rough guess, for choices made before any row has been seen. */
export function widthOfRow(columns: readonly Column[]): number {
  return columns.reduce((total, { type }) => total + widthOf(type), 0);
}

function widthOf(type: DataType): number {
  if (isNested(type)) return 64;
  return type.kind === 'string' || type.kind === 'binary' ? 28 : 8;
}
