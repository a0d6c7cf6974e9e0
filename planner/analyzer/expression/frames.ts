/** Binds the ROWS or RANGE clause of a window. */
import { castTo } from '../../coercion/cast.js';
import { isAnsiInterval, typeName } from '../../coercion/type-classes.js';
import { TsqlError } from '../../errors.js';
import type { Expression, Literal, SortKey } from '../../logical/expression.js';
import type { Frame, FrameBound } from '../../logical/plan.js';
import type * as syntax from '../../sql/syntax.js';
import { type DataType, decimalType, INT, isNumeric, MAX_PRECISION } from '../../types.js';
import type { Analysis } from '../analysis.js';
import { bindConstant, constantValue } from './constants.js';
import type { Site } from './site.js';

const UNBOUNDED = { kind: 'unbounded' } as const;
const CURRENT = { kind: 'current' } as const;

export const RUNNING_ROWS: Frame = { unit: 'rows', start: UNBOUNDED, end: CURRENT };

export interface Framing {
  readonly frame: Frame;
  readonly orderBy: readonly SortKey[];
}

/** The distance of a bound from the current row. */
interface Offset {
  readonly amount: Literal;
  readonly isPreceding: boolean;
}

export function bindFrame(node: syntax.Frame | undefined, keys: readonly SortKey[], { context }: Site): Framing {
  if (!node) {
    const frame: Frame = keys.length > 0 ? { ...RUNNING_ROWS, unit: 'range' } : { ...RUNNING_ROWS, end: UNBOUNDED };
    return { frame, orderBy: keys };
  }
  if (node.start.kind === 'unboundedFollowing' || node.end.kind === 'unboundedPreceding') {
    throw mismatch('SPECIFIED_WINDOW_FRAME_INVALID_BOUND', 'This frame would end before it starts.');
  }
  const { unit } = node;
  const bounds = [node.start, node.end];
  const offsets = bounds.map((bound) =>
    'offset' in bound
      ? { amount: bindConstant(bound.offset, context, 'The bound of a frame'), isPreceding: bound.kind === 'preceding' }
      : undefined,
  );
  const isUnbounded = node.start.kind === 'unboundedPreceding' && node.end.kind === 'unboundedFollowing';
  if (unit === 'range' && keys.length === 0 && !isUnbounded) {
    throw mismatch('RANGE_FRAME_WITHOUT_ORDER', 'A RANGE frame needs an ORDER BY.');
  }
  const orderBy = unit === 'range' && offsets.some(Boolean) ? [rangeKey(keys, context.analysis)] : keys;
  const [start, end] = offsets.map((offset, i): FrameBound => {
    if (!offset) return bounds[i].kind === 'currentRow' ? CURRENT : UNBOUNDED;
    return unit === 'rows' ? rowsBound(offset) : rangeBound(offset, orderBy[0], context.analysis);
  });
  if (offsets[0] && offsets[1]) requireInOrder(offsets[0], offsets[1], context.analysis);
  return { frame: { unit, start, end }, orderBy };
}

function rowsBound({ amount: { value, type }, isPreceding }: Offset): FrameBound {
  if (type.kind !== 'int' || typeof value !== 'number') {
    throw mismatch('SPECIFIED_WINDOW_FRAME_UNACCEPTED_TYPE', `ROWS counts in INT, not in ${typeName(type)}.`);
  }
  return { kind: 'rows', offset: isPreceding ? 0 - value : value };
}

/** A decimal key gets one more digit, so that adding an offset to its largest value cannot overflow. */
function rangeKey(keys: readonly SortKey[], { settings }: Analysis): SortKey {
  if (keys.length > 1) throw mismatch('RANGE_FRAME_MULTI_ORDER', 'A RANGE frame with an offset orders by one key.');
  const [key] = keys;
  const { type } = key.expression;
  if (type.kind !== 'decimal') return key;
  const wider = decimalType(Math.min(type.precision + 1, MAX_PRECISION), type.scale);
  return { ...key, expression: castTo(key.expression, wider, settings) };
}

function rangeBound({ amount, isPreceding }: Offset, key: SortKey, analysis: Analysis): FrameBound {
  const { expression, descending } = key;
  const step = castTo(amount, stepType(expression.type, amount.type), analysis.settings);
  const moved = analysis.call(isPreceding === descending ? '+' : '-', expression, step);
  return { kind: 'value', expression: castTo(moved, expression.type, analysis.settings) };
}

/** The type in which a key of this type moves. */
function stepType(key: DataType, offset: DataType): DataType {
  const isInterval = isAnsiInterval(offset) || offset.kind === 'calendarInterval';
  const isNumber = isNumeric(offset) || offset.kind === 'string';
  if (isNumeric(key) && isNumber) return key;
  if (isAnsiInterval(key) && key.kind === offset.kind) return offset;
  if ((key.kind === 'timestamp' || key.kind === 'timestamp_ntz') && isInterval) return offset;
  if (key.kind === 'date' && offset.kind === 'int') return INT;
  if (key.kind === 'date' && isAnsiInterval(offset) && ['year', 'month', 'day'].includes(offset.to)) return offset;
  const fault =
    key.kind === 'string' || !(isInterval || isNumber)
      ? 'SPECIFIED_WINDOW_FRAME_UNACCEPTED_TYPE'
      : 'RANGE_FRAME_INVALID_TYPE';
  throw mismatch(fault, `A RANGE frame over ${typeName(key)} cannot have a bound of type ${typeName(offset)}.`);
}

function requireInOrder(start: Offset, end: Offset, analysis: Analysis): void {
  if (start.amount.type.kind !== end.amount.type.kind || start.amount.type.kind === 'calendarInterval') return;
  const signed = ({ amount, isPreceding }: Offset): Expression =>
    isPreceding ? analysis.call('negative', amount) : amount;
  if (constantValue(analysis.call('>', signed(start), signed(end)), analysis) !== true) return;
  throw mismatch('SPECIFIED_WINDOW_FRAME_WRONG_COMPARISON', 'This frame would end before it starts.');
}

function mismatch(fault: string, message: string): TsqlError {
  return new TsqlError(`DATATYPE_MISMATCH.${fault}`, { message });
}
