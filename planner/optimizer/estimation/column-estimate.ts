/** Guesses about the values of a column or an expression. */
import type { Column, Expression } from '../../logical/expression.js';
import { operandsOf } from '../../logical/walk-expression.js';
import type { TableStatistics } from '../../table.js';
import { isInteger, isNested, isNumeric, type DataType, type Value } from '../../types.js';

export interface ColumnEstimate {
  /** How many different values are left in these rows. */
  readonly distinct: number;
  /** How many they were drawn from: filters on other columns leave this as it is. */
  readonly domain: number;
  /** The counts are only upper bounds, from a range or a number of rows. */
  readonly isBound: boolean;
  /** The rows of the table or aggregate that the values come from. */
  readonly sourceRows: number;
  readonly range?: ValueRange;
  readonly nullFraction: number;
  readonly width: number;
}

export interface ValueRange {
  readonly min: number;
  readonly max: number;
}

export type ColumnEstimates = (column: Column) => ColumnEstimate;

const DAYS_IN_YEAR = 365.25;
const MOST_RESULTS = new Map([
  ['quarter', 4],
  ['month', 12],
  ['day', 31],
  ['dayofweek', 7],
  ['hour', 24],
  ['minute', 60],
]);

export function unknownColumn(type: DataType, rows: number): ColumnEstimate {
  const distinct = Math.max(1, type.kind === 'boolean' ? Math.min(2, rows) : rows);
  return { distinct, domain: distinct, isBound: true, sourceRows: rows, nullFraction: 0, width: widthOf(type) };
}

export function tableColumn(statistics: TableStatistics, field: number, type: DataType): ColumnEstimate {
  const unknown = unknownColumn(type, statistics.rows);
  const known = statistics.column(field);
  const [min, max] = [known.min, known.max].map((value) => numberOf(value, type));
  const range = min !== undefined && max !== undefined ? { min, max } : undefined;
  const fitting = range ? (range.max - range.min) / stepOf(type) + 1 : Infinity;
  const distinct = Math.max(1, Math.min(unknown.distinct, known.distinct ?? Infinity, fitting || Infinity));
  const { nullFraction = 0, width = unknown.width } = known;
  const isSerial = fitting === statistics.rows;
  const fillsItsRange = range !== undefined && distinct >= Math.min(fitting, statistics.rows);
  const isBound = !isSerial && (known.distinct === undefined || fillsItsRange);
  return { ...unknown, distinct, domain: distinct, isBound, range, nullFraction, width };
}

/** A value's place on the number line, for the types that have one. */
export function numberOf(value: Value | undefined, type: DataType): number | undefined {
  if (typeof value !== 'number' && typeof value !== 'bigint') return undefined;
  const number = Number(value) / (type.kind === 'decimal' ? 10 ** type.scale : 1);
  return Number.isFinite(number) ? number : undefined;
}

/** The gap between neighbouring values, or 0 if there is none to speak of. */
export function stepOf(type: DataType): number {
  if (type.kind === 'decimal') return 10 ** -type.scale;
  return isInteger(type) || type.kind === 'date' ? 1 : 0;
}

function widthOf(type: DataType): number {
  if (isNested(type)) return 64;
  if (type.kind === 'string' || type.kind === 'binary') return 24;
  return ['int', 'float', 'date'].includes(type.kind) ? 4 : 8;
}

/** What is left of a column when its rows go from `before` to `after` for reasons unrelated to its values. */
export function thinned(column: ColumnEstimate, before: number, after: number): ColumnEstimate {
  if (after >= before) return column;
  const missed = (1 - after / before) ** Math.max(1, before / column.distinct);
  return { ...column, distinct: Math.max(1, Math.min(after, column.distinct * (1 - missed))) };
}

export function estimateExpression(node: Expression, columns: ColumnEstimates): ColumnEstimate {
  if (node.kind === 'column') return columns(node);
  if (node.kind === 'literal')
    return { ...unknownColumn(node.type, 1), isBound: false, nullFraction: Number(node.value === null) };
  if (node.kind === 'cast') {
    const input = estimateExpression(node.input, columns);
    return isNumeric(node.type) && isNumeric(node.input.type) ? input : { ...input, range: undefined };
  }
  if (node.kind === 'lambda') return unknownColumn(node.type, 1);

  const operands = operandsOf(node).map((operand) => estimateExpression(operand, columns));
  const sourceRows = operands.reduce((rows, operand) => Math.max(rows, operand.sourceRows), 1);
  const unknown = unknownColumn(node.type, sourceRows);
  const most = Math.min(unknown.distinct, mostResults(node, operands));
  const combined = (count: 'distinct' | 'domain'): number =>
    Math.min(
      most,
      operands.reduce((product, operand) => product * operand[count], 1),
    );
  return { ...unknown, distinct: combined('distinct'), domain: combined('domain') };
}

function mostResults(node: Expression, operands: readonly ColumnEstimate[]): number {
  if (node.kind !== 'call') return Infinity;
  const { range } = operands[0] ?? {};
  if (node.name === 'year')
    return range && node.args[0].type.kind === 'date' ? (range.max - range.min) / DAYS_IN_YEAR + 1 : 10;
  const divisor = node.name === '%' || node.name === 'pmod' ? node.args[1] : undefined;
  if (divisor?.kind === 'literal') return Math.max(1, Math.abs(numberOf(divisor.value, divisor.type) ?? Infinity));
  return MOST_RESULTS.get(node.name) ?? Infinity;
}
