/** Makes casts: those the user writes, and those that coercion adds. */
import { quoteName, type Span, TsqlError } from '../errors.js';
import { type CastMode, type Expression, literal } from '../logical/expression.js';
import { type DataType, type Field, isNumeric, sameType } from '../types.js';
import { canCast, canStore } from './cast-rules.js';
import { commonType, type Mode } from './common-type.js';
import { typeName } from './type-classes.js';

export function castModeOf({ ansi }: Mode): CastMode {
  return ansi ? 'ansi' : 'legacy';
}

/** A cast that coercion has already found valid. Gives `input` itself if it has the type. */
export function castTo(input: Expression, type: DataType, mode: Mode): Expression {
  return makeCast(input, type, castModeOf(mode));
}

/** CAST or TRY_CAST as the user wrote it. */
export function explicitCast(input: Expression, type: DataType, mode: CastMode, span?: Span): Expression {
  if (!canCast(input.type, type, mode)) throw cannotCast(input.type, type, mode);
  return makeCast(input, type, mode, span);
}

/** The cast of INSERT. Overflow is an error even when ANSI mode is off. */
export function castForStore(input: Expression, column: Field): Expression {
  if (canStore(input.type, column.type)) return makeCast(input, column.type, 'ansi');
  throw new TsqlError('INCOMPATIBLE_DATA_FOR_TABLE.CANNOT_SAFELY_CAST', {
    message: `The ${typeName(column.type)} column ${quoteName(column.name)} cannot store ${typeName(input.type)} values.`,
    hint: 'Add a CAST.',
  });
}

/** Casts all of `inputs` to their common type. `construct` names them in the error: `the branches of CASE`. */
export function castToCommonType(inputs: readonly Expression[], construct: string, mode: Mode): Expression[] {
  const types = inputs.map((input) => input.type);
  const type = commonType(types, mode);
  if (!type) throw noCommonType(construct, types);
  return inputs.map((input) => castTo(input, type, mode));
}

export function noCommonType(construct: string, types: readonly DataType[]): TsqlError {
  return new TsqlError('DATATYPE_MISMATCH.DATA_DIFF_TYPES', {
    message: `There is no common type for ${construct}: ${[...new Set(types.map(typeName))].join(', ')}.`,
    hint: 'Cast them to one type.',
  });
}

function makeCast(input: Expression, type: DataType, mode: CastMode, span?: Span): Expression {
  if (sameType(input.type, type)) return input;
  if (input.kind === 'literal' && !input.isNotNull && input.value === null) return literal(null, type);
  return { kind: 'cast', input, mode, type, span };
}

function cannotCast(from: DataType, to: DataType, mode: CastMode): TsqlError {
  const message = `${typeName(from)} cannot be cast to ${typeName(to)}.`;
  if ((isNumeric(from) && to.kind === 'date') || (from.kind === 'date' && isNumeric(to))) {
    const hint = `Use the function ${to.kind === 'date' ? 'date_from_unix_date' : 'unix_date'}.`;
    return new TsqlError('DATATYPE_MISMATCH.CAST_WITH_FUNC_SUGGESTION', { message, hint });
  }
  if (mode === 'ansi' && canCast(from, to, 'legacy')) {
    const hint = 'It can with spark.sql.ansi.enabled set to false.';
    return new TsqlError('DATATYPE_MISMATCH.CAST_WITH_CONF_SUGGESTION', { message, hint });
  }
  return new TsqlError('DATATYPE_MISMATCH.CAST_WITHOUT_SUGGESTION', { message });
}
