/** Fits a query's rows to a table's fields, for INSERT. */
import { castForStore, explicitCast } from '../coercion/cast.js';
import { quoteName, TsqlError } from '../errors.js';
import type { BindContext } from '../functions.js';
import { named } from '../logical/build.js';
import { type Column, type Expression, type Literal, literal } from '../logical/expression.js';
import { columnsOf, passThrough } from '../logical/plan.js';
import { switchValue } from '../switches.js';
import { type Field, STRING } from '../types.js';
import { counted } from '../wording.js';
import type { Analyzed } from './analyze.js';
import type { DeclaredColumn } from './catalog.js';
import { project } from './relation.js';
import { sameName } from './scope.js';
import { inFieldOrder } from './store-by-name.js';
import { didYouMean } from './suggest.js';
import { fittedTo } from './text-lengths.js';

export interface StoreTarget {
  /** For messages. */
  readonly table: string;
  readonly fields: readonly (Field & DeclaredColumn)[];
  /** `INSERT INTO t (b, a)`. The fields left out get their defaults. */
  readonly columnNames?: readonly string[];
  /** `INSERT INTO t BY NAME`. */
  readonly byName?: boolean;
  /** `PARTITION (a = 1)`: fields that the query does not supply. */
  readonly constants?: ReadonlyMap<string, Literal>;
  /** By the field's exact name. The default of any other field is NULL. */
  readonly defaults?: ReadonlyMap<string, Literal>;
}

/** The result outputs the table's fields, in order. */
export function storeInto({ plan, columns }: Analyzed, target: StoreTarget, context: BindContext): Analyzed {
  const isLenient = switchValue(context.settings, 'storeAssignmentPolicy') === 'LEGACY';
  const values = new Map<Field, Expression>();
  const assign = (field: Field, value: Expression): void => {
    if (values.has(field)) {
      throw new TsqlError('COLUMN_ALREADY_EXISTS', { message: `The column ${quoteName(field.name)} is given twice.` });
    }
    values.set(field, value);
  };

  for (const [name, constant] of target.constants ?? []) {
    const field = fieldNamed(name, target);
    assign(field, explicitCast(constant, field.type, 'ansi'));
  }
  const names = target.byName ? columns.map((column) => column.name) : target.columnNames;
  const filled = names?.map((name) => fieldNamed(name, target)) ?? target.fields.filter((field) => !values.has(field));
  requireColumnCount(columns, filled, target);
  filled.forEach((field, i) => assign(field, target.byName ? inFieldOrder(columns[i], field, context) : columns[i]));

  const items = target.fields.map((field) => {
    const value = values.get(field) ?? target.defaults?.get(field.name) ?? literal(null, field.type);
    const cast = isLenient ? explicitCast(value, field.type, 'legacy') : castForStore(value, field);
    return named(fittedTo(cast, field, context), field.name);
  });
  return { plan: project(plan, items), columns: columnsOf(items) };
}

/** Spark keeps a partition's value in a folder's name, where the empty string becomes NULL. */
export function withoutEmptyPartitions(
  { plan, columns }: Analyzed,
  partitionBy: readonly string[],
  context: BindContext,
): Analyzed {
  const items = columns.map((column) =>
    column.type.kind === 'string' && partitionBy.some((name) => sameName(name, column.name))
      ? named(context.call('nullif', column, literal('', STRING)), column.name)
      : passThrough(column),
  );
  return { plan: project(plan, items), columns: columnsOf(items) };
}

function fieldNamed(name: string, { table, fields, byName }: StoreTarget): Field {
  const field = fields.find((candidate) => sameName(candidate.name, name));
  if (field) return field;
  const choices = fields.map((candidate) => [candidate.name]);
  throw new TsqlError(byName ? 'INCOMPATIBLE_DATA_FOR_TABLE.EXTRA_COLUMNS' : 'UNRESOLVED_COLUMN.WITH_SUGGESTION', {
    message: `The table ${quoteName(table)} has no column named ${quoteName(name)}.`,
    hint: didYouMean([name], choices),
  });
}

function requireColumnCount(columns: readonly Column[], fields: readonly Field[], { table }: StoreTarget): void {
  if (columns.length === fields.length) return;
  const fault = columns.length > fields.length ? 'TOO_MANY' : 'NOT_ENOUGH';
  throw new TsqlError(`INSERT_COLUMN_ARITY_MISMATCH.${fault}_DATA_COLUMNS`, {
    message: `The query gives ${counted(columns.length, 'column')}, but ${quoteName(table)} takes ${fields.length}.`,
    hint: `They are ${fields.map((field) => quoteName(field.name)).join(', ')}.`,
  });
}
