/** PostgreSQL's casts: to an integer they round, and numbers print differently. */
import { castTo, explicitCast } from '../../../planner/coercion/cast.js';
import { asDecimalType, boundedDecimalType } from '../../../planner/coercion/decimal-types.js';
import { writtenCast } from '../../../planner/coercion/special-moments.js';
import { typeName } from '../../../planner/coercion/type-classes.js';
import { notImplemented } from '../../../planner/errors.js';
import type { BindContext } from '../../../planner/functions.js';
import { type Expression, literal } from '../../../planner/logical/expression.js';
import * as types from '../../../planner/types.js';
import { type Family, t, takes } from '../define.js';
import { magnitudeOf, parseDecimal } from '../values/decimal.js';
import { printFloat } from '../values/floating.js';
import { internal, invalidValue, POSTGRESQL_PREFIX } from './declare.js';

/** Where PostgreSQL's `numeric` takes as many decimal places as it needs, ours has this many. */
export const FREE_SCALE = 16;

const FLOAT_DIGITS = 6;
const DOUBLE_DIGITS = 15;

const isMoment = ({ kind }: types.DataType): boolean => kind === 'date' || kind.startsWith('timestamp');

export function cast(input: Expression, to: types.DataType, context: BindContext): Expression {
  const from = input.type;
  const plainly = (value: Expression): Expression => writtenCast(value, { type: to, mode: 'ansi' }, context);
  const through = (name: string): Expression => context.call(POSTGRESQL_PREFIX + name, input);
  if (types.sameType(from, to)) return input;
  if (from.kind === 'void') return plainly(input);
  if (types.isInteger(to) && types.isNumeric(from) && !types.isInteger(from)) return plainly(through('round'));
  if (types.isFloating(from) && to.kind === 'string') return through('float_text');
  if (types.isFloating(from) && to.kind === 'decimal') return plainly(through('float_digits'));
  if (from.kind === 'string' && to.kind === 'boolean') return through('boolean');
  if (isMoment(to) && input.kind === 'literal' && typeof input.value === 'string') {
    // Spark takes a time zone only after the seconds.
    return plainly(literal(input.value.replace(/([ T]\d\d?:\d\d)(?= ?[-+A-Z])/, '$1:00'), from));
  }
  if (agreesWithSpark(from, to)) return plainly(input);
  throw notImplemented(`PostgreSQL's cast from ${typeName(from)} to ${typeName(to)}`);
}

function agreesWithSpark(from: types.DataType, to: types.DataType): boolean {
  if (from.kind === 'array' && to.kind === 'array') {
    const { element } = from;
    if (element.kind === 'void' || element.kind === 'string') return true;
    return types.isInteger(element) && agreesWithSpark(element, to.element);
  }
  if (from.kind === 'string') return types.isNumeric(to) || isMoment(to);
  if (to.kind === 'string') return types.isNumeric(from) || ['boolean', 'date', 'timestamp_ntz'].includes(from.kind);
  if (from.kind === 'boolean' || to.kind === 'boolean') return types.isInteger(from) || types.isInteger(to);
  return (types.isNumeric(from) && types.isNumeric(to)) || (isMoment(from) && isMoment(to));
}

/** `numeric` without a size. */
export function toNumeric(input: Expression, context: BindContext): Expression {
  const { type } = input;
  if (type.kind === 'decimal') return input;
  if (types.isInteger(type)) return castTo(input, asDecimalType(type), context.settings);
  const written = type.kind === 'string' ? context.fold(input)?.value : undefined;
  const exact = typeof written === 'string' ? parseDecimal(written.trim()) : undefined;
  if (!exact) return cast(input, types.decimalType(types.MAX_PRECISION, FREE_SCALE), context);
  // No wider than it needs: where 38 digits meet another type, decimal places are lost.
  const scale = Math.max(exact.scale, 0);
  const digits = String(magnitudeOf(exact.unscaled)).length + scale - exact.scale;
  return cast(input, boundedDecimalType(Math.max(digits, scale), scale), context);
}

export function isUntyped({ kind, type }: Expression): boolean {
  return kind === 'literal' && (type.kind === 'string' || type.kind === 'void');
}

/** A quoted constant takes the type of the other operand, and so does NULL beside a number. */
export function typedLike(operand: Expression, other: Expression, context: BindContext): Expression {
  if (!isUntyped(operand) || (operand.type.kind === 'void' && !types.isNumeric(other.type))) return operand;
  return other.type.kind === 'decimal' ? toNumeric(operand, context) : cast(operand, other.type, context);
}

/** The shortest digits that read back as the value, with an exponent only if it is small or has too many digits. */
function printFloating(value: number, digits: number): string {
  if (!Number.isFinite(value)) return String(value);
  if (value === 0) return Object.is(value, -0) ? '-0' : '0';
  const [mantissa, exponent] = value.toExponential().split('e');
  if (Number(exponent) >= -4 && Number(exponent) < digits) return String(value);
  return `${mantissa}e${exponent[0]}${exponent.slice(1).padStart(2, '0')}`;
}

function parseBoolean(text: string): boolean {
  const word = text.trim().toLowerCase();
  if (/^(t|tr|tru|true|y|ye|yes|on|1)$/.test(word)) return true;
  if (/^(f|fa|fal|fals|false|n|no|of|off|0)$/.test(word)) return false;
  throw invalidValue(`'${text}' is not a boolean.`);
}

/** A value as `concat` shows it. */
function shown(input: Expression, context: BindContext): Expression {
  if (input.type.kind !== 'boolean') return cast(input, types.STRING, context);
  const one = literal(1, types.INT);
  return context.call('substring', explicitCast(input, types.STRING, 'ansi'), one, one);
}

const float = t.exactly(t.float);

export const casts: Family = [
  // The second argument is a NULL of the type to cast to.
  internal('cast', [takes(t.any, t.any).rewrite(([input, { type }], context) => cast(input, type, context))]),
  internal('numeric', [takes(t.any).rewrite(([input], context) => toNumeric(input, context))]),
  internal('concat', [takes(t.any).rewrite(([input], context) => shown(input, context))]),
  internal('boolean', [takes(t.string).gives(t.boolean).compute(parseBoolean)]),
  internal('float_text', [
    takes(float)
      .gives(t.string)
      .compute((value) => printFloating(Number(printFloat(value)), FLOAT_DIGITS)),
    takes(t.double)
      .gives(t.string)
      .compute((value) => printFloating(value, DOUBLE_DIGITS)),
  ]),
  internal('float_digits', [
    takes(float)
      .gives(t.string)
      .compute((value) => value.toPrecision(FLOAT_DIGITS)),
    takes(t.double)
      .gives(t.string)
      .compute((value) => value.toPrecision(DOUBLE_DIGITS)),
  ]),
];
