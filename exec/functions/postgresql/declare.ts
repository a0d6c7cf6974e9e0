/** How the functions of the PostgreSQL dialect are declared. No SQL can spell their names, and no list shows them. */
import { typeName } from '../../../planner/coercion/type-classes.js';
import { notImplemented, TsqlError } from '../../../planner/errors.js';
import type { Expression } from '../../../planner/logical/expression.js';
import { type Definition, type Overload, scalar } from '../define.js';

export const POSTGRESQL_PREFIX = '#postgresql.';

export function unsupportedTypes(name: string, args: readonly Expression[]): TsqlError {
  return notImplemented(`PostgreSQL's ${name} for ${args.map(({ type }) => typeName(type)).join(' and ')}`);
}

export function internal(name: string, overloads: readonly Overload[]): Definition {
  const naming = { name: POSTGRESQL_PREFIX + name, mismatch: unsupportedTypes.bind(undefined, name) };
  return scalar(naming, `As ${name} in PostgreSQL.`, overloads);
}

export function invalidValue(message: string): TsqlError {
  return new TsqlError('INVALID_PARAMETER_VALUE', { message });
}

/** The value of an argument that was declared a constant string. */
export function textOf(arg: Expression | undefined): string {
  if (arg?.kind === 'literal' && typeof arg.value === 'string') return arg.value;
  throw notImplemented('NULL as a unit, format or flag');
}
