/** Columns by their exact names, whatever characters those hold. */
import { quoteName } from '../../planner/errors.js';
import type { DataType, Field } from '../../planner/types.js';
import { col, lit, type Column } from '../dataframe/column.js';
import type { DataFrame } from '../dataframe/dataframe.js';
import type { Context } from './model.js';
import { typeText } from './type-text.js';

export function column(name: string): Column {
  return col(quoteName(name));
}

export async function fieldsOf(frame: DataFrame): Promise<Field[]> {
  return (await frame.analyzed()).columns.map(({ name, type }) => ({ name, type }));
}

export function emptyFrame(fields: readonly Field[], { engine }: Context): DataFrame {
  return engine.range(0).select(fields.map(({ name, type }) => lit(null).cast(typeText(type)).as(name)));
}

/** The same rows, in columns that are named 0, 1 and so on. */
export async function numbered(frame: DataFrame): Promise<DataFrame> {
  return frame.toDF((await frame.columns()).map((_, position) => String(position)));
}

export function sameName(a: string, b: string): boolean {
  return a.toLowerCase() === b.toLowerCase();
}

export function fieldNamed(fields: readonly Field[], name: string): Field | undefined {
  return fields.find((field) => sameName(field.name, name));
}

export function withoutFields(fields: readonly Field[], names: readonly string[]): Field[] {
  return fields.filter((field) => !names.some((name) => sameName(field.name, name)));
}

/** Joins one or more conditions in halves, so that thousands make no deep expression. */
export function combine(conditions: readonly Column[], operator: 'and' | 'or'): Column {
  const half = conditions.length >> 1;
  if (half === 0) return conditions[0];
  return combine(conditions.slice(0, half), operator)[operator](combine(conditions.slice(half), operator));
}

/** Casts each column for which `typeFor` gives a type. */
export async function castColumns(
  frame: DataFrame,
  typeFor: (field: Field) => DataType | undefined,
): Promise<DataFrame> {
  const casts = (await fieldsOf(frame)).flatMap((field) => {
    const type = typeFor(field);
    return type ? [[field.name, column(field.name).cast(typeText(type))] as const] : [];
  });
  return casts.length > 0 ? frame.withColumns(Object.fromEntries(casts)) : frame;
}
