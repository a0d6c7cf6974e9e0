/** Generators. Each gives an array of structs, whose elements the Generate operator turns into rows. */
import { castTo } from '../../../planner/coercion/cast.js';
import { typeName } from '../../../planner/coercion/type-classes.js';
import { TsqlError } from '../../../planner/errors.js';
import type { BindContext } from '../../../planner/functions.js';
import { type Expression, literal } from '../../../planner/logical/expression.js';
import {
  type ArrayType,
  arrayType,
  type DataType,
  type Field,
  INT,
  sameType,
  STRING,
  structType,
  VOID,
} from '../../../planner/types.js';
import type { Arena } from '../../memory/arena.js';
import { kernels } from '../../memory/heap.js';
import { flatten, packLists } from '../../vector/flatten.js';
import { ALL_VALID, type FlatVector, flatVector, type Vector } from '../../vector/vector.js';
import { checkedLength } from '../collection/elements.js';
import { type Definition, type Family, generator, type Overload, t, takes } from '../define.js';

const collection: t.Parameter = {
  label: 'ARRAY | MAP',
  accept: (type) => (type.kind === 'array' || type.kind === 'map' ? type : undefined),
};

const structs: t.Parameter = {
  label: 'ARRAY<STRUCT>',
  accept: (type) => (t.elementOf(type).kind === 'struct' ? type : undefined),
};

function columnsOf(type: DataType): Field[] {
  if (type.kind !== 'map') return [{ name: 'col', type: t.elementOf(type) }];
  return [
    { name: 'key', type: type.key },
    { name: 'value', type: type.value },
  ];
}

function rowsType(columns: readonly Field[]): ArrayType {
  return arrayType(structType(columns));
}

/** The same lists, over structs whose fields are `columns`. */
function asRows(type: DataType, lists: FlatVector, columns: readonly FlatVector[]): FlatVector {
  return { ...lists, type, children: [flatVector(t.elementOf(type), columns[0].length, 0, ALL_VALID, columns)] };
}

function elementColumns({ type, children }: FlatVector): readonly FlatVector[] {
  return type.kind === 'map' ? children[0].children : children;
}

function withPositions(type: DataType, source: Vector, arena: Arena): FlatVector {
  const { ranges, validity, elements } = packLists(source, arena);
  const lists = flatVector(source.type, source.length, ranges, validity, [flatten(elements, arena)]);
  const positions = arena.allocate(4 * elements.length);
  kernels.listPositions(ranges, source.length, positions);
  return asRows(type, lists, [flatVector(INT, elements.length, positions), ...elementColumns(lists)]);
}

const explode = takes(collection)
  .gives(([source]) => rowsType(columnsOf(source)))
  .total()
  .kernel(({ type }, { scratch }) => ([source]) => {
    const lists = flatten(source, scratch);
    return asRows(type, lists, elementColumns(lists));
  });

const posexplode = takes(collection)
  .gives(([source]) => rowsType([{ name: 'pos', type: INT }, ...columnsOf(source)]))
  .total()
  .kernel(
    ({ type }, { scratch }) =>
      ([source]) =>
        withPositions(type, source, scratch),
  );

function withOuterForm(name: string, parameter: string, summary: string, overload: Overload): Definition[] {
  const parameterNames = [parameter];
  return [
    generator({ name, parameterNames }, summary, [overload]),
    generator(
      { name: `${name}_outer`, parameterNames },
      `As \`${name}\`, but an empty or NULL input gives one row of NULLs.`,
      [overload],
    ),
  ];
}

function stackedType(values: readonly Expression[], column: number, width: number): DataType {
  const types = values.filter((value, i) => i % width === column && value.type.kind !== 'void').map(({ type }) => type);
  const other = types.find((type) => !sameType(type, types[0]));
  if (!other) return types[0] ?? VOID;
  throw new TsqlError('DATATYPE_MISMATCH.STACK_COLUMN_DIFF_TYPES', {
    message: `Column ${column} of stack has both ${typeName(types[0])} and ${typeName(other)} values.`,
    hint: 'Cast them to one type.',
  });
}

function bindStack([rowCount, ...values]: readonly Expression[], { call, fold, settings }: BindContext): Expression {
  const length = Number(fold(rowCount)?.value);
  if (length < 1)
    throw new TsqlError('DATATYPE_MISMATCH.VALUE_OUT_OF_RANGE', { message: 'stack must make at least one row.' });
  const width = Math.ceil(values.length / length);
  const types = Array.from({ length: width }, (_, column) => stackedType(values, column, width));
  const rows = Array.from({ length: checkedLength(length, 'stack') }, (_, row) => {
    const cells = types.map((type, column) =>
      castTo(values[row * width + column] ?? literal(null, VOID), type, settings),
    );
    return call('named_struct', ...cells.flatMap((cell, column) => [literal(`col${column}`, STRING), cell]));
  });
  return call('array', ...rows);
}

export const generatorFunctions: Family = [
  ...withOuterForm('explode', 'collection', 'A row for each element of an array, or each entry of a map.', explode),
  ...withOuterForm(
    'posexplode',
    'collection',
    'A row for each element or entry, with its position from 0.',
    posexplode,
  ),
  ...withOuterForm(
    'inline',
    'input',
    'A row for each struct in an array, with a column for each field.',
    takes(structs).rewrite(([rows]) => rows),
  ),
  generator('stack', 'Lays out the values, row by row, in that many rows.', [
    takes(t.constant(t.exactly(t.int)), t.any, t.rest(t.any)).rewrite(bindStack),
  ]),
];
