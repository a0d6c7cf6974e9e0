/** Types that a file's annotations cannot express, but that Spark's schema in the footer or the user declares. */
import { arrayType, BOOLEAN, mapType, STRING, structType, VOID, type DataType } from '../../../../planner/types.js';
import { childTypesOf } from '../../../vector/storage.js';
import { intervalTypeNamed } from '../../columnar/stored-values.js';
import type { Column, LeafColumn } from './schema.js';

/** Stands for any type that changes nothing. */
const UNDECLARED = BOOLEAN;

/** The column with each leaf read as its declared type, where that needs no change to its values. */
export function retyped(column: Column, declared: DataType | undefined): Column {
  if (declared === undefined) return column;
  if (column.kind === 'leaf') return retypedLeaf(column, declared);
  const { type } = column;
  if (type.kind !== declared.kind) return column;
  const children = column.children.map((child, i) => retyped(child, declaredChild(type, declared, i)));
  return { ...column, children, type: withChildren(type, children) };
}

function declaredChild(type: DataType, declared: DataType, position: number): DataType | undefined {
  if (type.kind !== 'struct' || declared.kind !== 'struct') return childTypesOf(declared)[position];
  const name = type.fields[position].name.toLowerCase();
  return declared.fields.find((field) => field.name.toLowerCase() === name)?.type;
}

function withChildren(type: DataType, children: readonly Column[]): DataType {
  if (type.kind === 'struct') return structType(type.fields.map(({ name }, i) => ({ name, type: children[i].type })));
  if (type.kind === 'array') return arrayType(children[0].type);
  const [key, value] = childTypesOf(children[0].type);
  return mapType(key, value);
}

/** For each kind that may be declared, the kinds that it is stored as. Spark keeps VOID as booleans. */
const STORED_AS: Partial<Record<DataType['kind'], readonly DataType['kind'][]>> = {
  string: ['binary'],
  binary: ['string'],
  yearMonthInterval: ['int'],
  dayTimeInterval: ['bigint'],
  void: ['int', 'boolean'],
};

function retypedLeaf(leaf: LeafColumn, type: DataType): LeafColumn {
  const isPlain = leaf.conversion === 'none' || leaf.conversion === 'fixedBytes';
  if (!isPlain || !STORED_AS[type.kind]?.includes(leaf.type.kind)) return leaf;
  return { ...leaf, type, conversion: type.kind === 'void' ? 'nulls' : leaf.conversion };
}

export function mapLeaves(column: Column, change: (leaf: LeafColumn) => LeafColumn): Column {
  if (column.kind === 'leaf') return change(column);
  const children = column.children.map((child) => mapLeaves(child, change));
  return { ...column, children, type: withChildren(column.type, children) };
}

export function binaryAsString(leaf: LeafColumn): LeafColumn {
  return retypedLeaf(leaf, STRING);
}

/** What Spark's JSON schema says of strings, intervals and VOID. A schema that cannot be read says nothing. */
export function typeFromSparkSchema(json: string | undefined): DataType | undefined {
  if (json === undefined) return undefined;
  try {
    return sparkType(JSON.parse(json));
  } catch {
    return undefined;
  }
}

type SparkJson =
  | string
  | { type: 'array'; elementType: SparkJson }
  | { type: 'map'; keyType: SparkJson; valueType: SparkJson }
  | { type: 'struct'; fields: { name: string; type: SparkJson }[] };

function sparkType(json: SparkJson): DataType {
  if (typeof json === 'string') return sparkLeafType(json);
  if (json.type === 'array') return arrayType(sparkType(json.elementType));
  if (json.type === 'map') return mapType(sparkType(json.keyType), sparkType(json.valueType));
  if (json.type !== 'struct') return UNDECLARED;
  return structType(json.fields.map(({ name, type }) => ({ name: String(name), type: sparkType(type) })));
}

function sparkLeafType(name: string): DataType {
  return name === 'void' ? VOID : name === 'string' ? STRING : (intervalTypeNamed(name) ?? UNDECLARED);
}
