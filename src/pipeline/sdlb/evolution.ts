/** Brings a table's stored rows and its new rows to one schema, without changing a stored value. */
import { commonTypeKeepingStrings } from '../../../planner/coercion/common-type.js';
import { quoteName, TsqlError } from '../../../planner/errors.js';
import { arrayType, formatType, isNested, mapType, STRING, structType } from '../../../planner/types.js';
import type { DataType, Field } from '../../../planner/types.js';
import { callFunction } from '../../dataframe/call.js';
import { lit, when, type Column } from '../../dataframe/column.js';
import type { DataFrame } from '../../dataframe/dataframe.js';
import { struct } from '../../dataframe/functions.js';
import { typeText } from '../type-text.js';
import { column, fieldNamed } from '../columns.js';

/** What becomes of stored columns that the new rows lack. */
export interface Evolution {
  readonly dropsColumns: boolean;
  readonly dropsNestedColumns: boolean;
}

/** The stored columns keep their order, and new ones follow. */
export function evolve(stored: readonly Field[], incoming: readonly Field[], evolution: Evolution): Field[] {
  const kept = stored.flatMap((old) => {
    const fresh = fieldNamed(incoming, old.name);
    if (!fresh) return evolution.dropsColumns ? [] : [old];
    const type = evolveType(old.type, fresh.type, evolution);
    if (type) return [{ name: old.name, type }];
    throw new TsqlError('CANNOT_MERGE_INCOMPATIBLE_DATA_TYPE', {
      message: `${quoteName(old.name)} is stored as ${formatType(old.type)}, but now comes as ${formatType(fresh.type)}.`,
      hint: 'Cast it in a transformer.',
    });
  });
  return kept.concat(incoming.filter(({ name }) => !fieldNamed(stored, name)));
}

function evolveType(old: DataType, fresh: DataType, evolution: Evolution): DataType | undefined {
  if (old.kind === 'struct' && fresh.kind === 'struct') {
    return structType(evolve(old.fields, fresh.fields, { ...evolution, dropsColumns: evolution.dropsNestedColumns }));
  }
  if (old.kind === 'array' && fresh.kind === 'array') {
    const element = evolveType(old.element, fresh.element, evolution);
    return element && arrayType(element);
  }
  if (old.kind === 'map' && fresh.kind === 'map') {
    const value = old.key.kind === fresh.key.kind ? evolveType(old.value, fresh.value, evolution) : undefined;
    return value && mapType(old.key, value);
  }
  const kinds = [old.kind, fresh.kind];
  if (kinds.includes('string') && !kinds.includes('binary') && !isNested(old) && !isNested(fresh)) return STRING;
  return commonTypeKeepingStrings([old, fresh], { ansi: true });
}

/** The columns `to`, from a DataFrame that has the columns `from`. Those that it lacks are NULL. */
export function conform(frame: DataFrame, from: readonly Field[], to: readonly Field[]): DataFrame {
  return frame.select(conformFields(column, from, to));
}

function conformFields(valueOf: (name: string) => Column, from: readonly Field[], to: readonly Field[]): Column[] {
  return to.map(({ name, type }) => {
    const source = fieldNamed(from, name);
    return (source ? conformValue(valueOf(source.name), source.type, type) : lit(null).cast(typeText(type))).as(name);
  });
}

/** A cast would match the fields of structs by position. */
function conformValue(value: Column, from: DataType, to: DataType): Column {
  if (typeText(from) === typeText(to)) return value;
  if (from.kind === 'struct' && to.kind === 'struct') {
    return when(value.isNotNull(), struct(conformFields((name) => value.getField(name), from.fields, to.fields)));
  }
  if (from.kind === 'array' && to.kind === 'array') {
    return callFunction('transform', value, (item: Column) => conformValue(item, from.element, to.element));
  }
  if (from.kind === 'map' && to.kind === 'map') {
    return callFunction('transform_values', value, (_: Column, item: Column) =>
      conformValue(item, from.value, to.value),
    );
  }
  return value.cast(typeText(to));
}
