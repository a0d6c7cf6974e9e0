/** Columns by their exact names, whatever characters those hold. */
import type { DataType, Field } from '../../planner/types.js';
import { columnOf, lit, type Column } from '../dataframe/column.js';
import type { DataFrame } from '../dataframe/dataframe.js';
import type { Context } from './model.js';
import { typeText } from './type-text.js';

/** Analyzing a DataFrame goes back through all the steps before it, so it is done once. */
const knownFields = new WeakMap<DataFrame, readonly Field[]>();

export function column(name: string): Column {
  return columnOf({ kind: 'reference', name: [name] });
}

export function qualifiedColumn(alias: string, name: string): Column {
  return columnOf({ kind: 'reference', name: [alias, name] });
}

/** It throws if the DataFrame has a fault, and so serves as a check too. */
export async function fieldsOf(frame: DataFrame): Promise<readonly Field[]> {
  const fields = knownFields.get(frame) ?? (await frame.analyzed()).columns.map(({ name, type }) => ({ name, type }));
  knownFields.set(frame, fields);
  return fields;
}

export function namesOf(named: readonly { readonly name: string }[]): string[] {
  return named.map(({ name }) => name);
}

export function emptyFrame(fields: readonly Field[], { engine }: Pick<Context, 'engine'>): DataFrame {
  return engine.range(0).select(fields.map(({ name, type }) => lit(null).cast(typeText(type)).as(name)));
}

/** The same rows, in columns that are named 0, 1 and so on. */
export async function numbered(frame: DataFrame): Promise<DataFrame> {
  return frame.toDF((await fieldsOf(frame)).map((_, position) => String(position)));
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
