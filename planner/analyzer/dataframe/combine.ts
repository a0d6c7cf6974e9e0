/** The set operations of DataFrames, which may match columns by name. */
import { quoteName, TsqlError } from '../../errors.js';
import { extend, named } from '../../logical/build.js';
import { literal } from '../../logical/expression.js';
import { columnsOf } from '../../logical/plan.js';
import type * as syntax from '../../sql/syntax.js';
import { type DataType, formatType, VOID } from '../../types.js';
import type { Analysis } from '../analysis.js';
import { applySetOperation } from '../query/set-operations.js';
import type { Relation } from '../relation.js';
import { sameName, Scope } from '../scope.js';

export type Sides = readonly [left: Relation, right: Relation];

export function combine(sides: Sides, step: syntax.SetStep, analysis: Analysis): Relation {
  const inputs = step.match === 'position' ? sides : alignByName(sides, step);
  const result = applySetOperation(inputs, { ...step, kind: 'setOperation', inputs: [] }, analysis);
  const { ties } = analysis.statement;
  const firsts = inputs[0].scope.columns;
  result.scope.columns.forEach((column, i) => ties.set(column, ties.of(firsts[i])));
  return result;
}

/** The columns of a union by name: those of the left side, then those that only the right has. */
export function namesOfUnion(scopes: readonly Scope[], { match }: syntax.SetStep): string[] {
  const [left, right] = scopes;
  scopes.forEach(requireDistinctNames);
  const onlyRight = right.visible.filter(({ name }) => left.named(name).length === 0);
  const names = [...left.visible, ...onlyRight].map(({ name }) => name);
  scopes.forEach((scope, side) => {
    const missing = match === 'name' ? names.find((name) => scope.named(name).length === 0) : undefined;
    if (missing !== undefined) throw missingColumn(missing, side === 0 ? 'first' : 'second');
  });
  return names;
}

function alignByName(sides: Sides, step: syntax.SetStep): Sides {
  const names = namesOfUnion([sides[0].scope, sides[1].scope], step);
  const [first, second] = sides.map(({ plan, scope }): Relation => {
    const missing = names.filter((name) => scope.named(name).length === 0);
    const nulls = missing.map((name) => named(literal(null, VOID), name));
    const all = scope.concat(Scope.of(columnsOf(nulls)));
    return { plan: extend(plan, nulls), scope: new Scope(names.map((name) => all.named(name)[0])) };
  });
  const others = second.scope.columns;
  first.scope.columns.forEach(({ type }, i) => requireSameFields(names[i], type, others[i].type));
  return [first, second];
}

function requireDistinctNames(scope: Scope): void {
  const repeated = scope.visible.find(({ name }) => scope.named(name).length > 1);
  if (!repeated) return;
  const message = `unionByName cannot tell apart the columns named ${quoteName(repeated.name)}.`;
  throw new TsqlError('COLUMN_ALREADY_EXISTS', { message });
}

/** A union matches the fields of structs by position, which must not pass for a match by name. */
export function requireSameFields(column: string, a: DataType, b: DataType): void {
  if (a.kind === 'array' && b.kind === 'array') return requireSameFields(column, a.element, b.element);
  if (a.kind !== 'struct' || b.kind !== 'struct') return;
  if (a.fields.length === b.fields.length && a.fields.every(({ name }, i) => sameName(name, b.fields[i].name))) {
    return a.fields.forEach(({ type }, i) => requireSameFields(column, type, b.fields[i].type));
  }
  throw new TsqlError('NOT_IMPLEMENTED', {
    message: `unionByName does not rearrange fields, and ${quoteName(column)} holds ${formatType(a)} and ${formatType(b)}.`,
    hint: 'Rebuild one of them with struct().',
  });
}

function missingColumn(name: string, side: string): TsqlError {
  return new TsqlError('UNRESOLVED_COLUMN_AMONG_FIELD_NAMES', {
    message: `The ${side} DataFrame of unionByName has no column named ${quoteName(name)}.`,
    hint: 'To fill it with NULL, pass { allowMissingColumns: true }.',
  });
}
