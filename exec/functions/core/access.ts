/** Reading a part of a struct, an array or a map: `a.b` and `a[i]`. */
import { fieldPosition } from '../../../planner/analyzer/expression/nested.js';
import { canCastImplicitly } from '../../../planner/coercion/cast-rules.js';
import { typeName } from '../../../planner/coercion/type-classes.js';
import { TsqlError } from '../../../planner/errors.js';
import type { Expression } from '../../../planner/logical/expression.js';
import { arrayType, type DataType, INT, isInteger, isNested, type StructType } from '../../../planner/types.js';
import type { Arena } from '../../memory/arena.js';
import { kernels } from '../../memory/heap.js';
import { childrenOf, flatten } from '../../vector/flatten.js';
import { bothValid, validityOf } from '../../vector/masks.js';
import { ALL_VALID, dictionaryVector, type Vector } from '../../vector/vector.js';
import { type Accelerator, type Family, scalar, t, takes } from '../define.js';
import { comparator } from '../values/compare.js';

function fieldOf(structs: Vector, position: number, scratch: Arena): Vector {
  const field = childrenOf(structs)[position];
  const validity = validityOf(structs, scratch);
  if (validity === ALL_VALID) return field;
  const flat = flatten(field, scratch);
  return { ...flat, validity: bothValid(flat.validity, validity, flat.length, scratch) };
}

const elementKernel: Accelerator = ([arrays, indexes], run) => {
  const [elements] = childrenOf(arrays);
  if (elements.length === 0) return undefined;
  const { data, validity } = flatten(run.binary(INT, arrays, indexes, kernels.elementRows), run.scratch);
  // Declined rows point at the first element, which must not pass for their value when it is NULL.
  const values = flatten(elements, run.scratch);
  const picked = dictionaryVector(values, { rows: data, count: run.length }, { validity });
  return values.validity !== ALL_VALID && run.declinedRows({ ...values, length: run.length, validity })
    ? undefined
    : picked;
};

function cannotExtract([{ type: base }, { type: part }]: readonly Expression[]): TsqlError {
  if (!isNested(base)) {
    return new TsqlError('INVALID_EXTRACT_BASE_FIELD_TYPE', {
      message: `Only a struct, an array or a map has parts, and this is ${typeName(base)}.`,
    });
  }
  const code = base.kind === 'struct' ? 'INVALID_EXTRACT_FIELD_TYPE' : 'DATATYPE_MISMATCH.UNEXPECTED_INPUT_TYPE';
  return new TsqlError(code, { message: `The parts of ${typeName(base)} cannot be picked by a ${typeName(part)}.` });
}

const struct = t.typed(t.struct);
const structs = t.typed(t.arrayOf(struct));
const fieldName = t.constant(t.typed(t.exactly(t.string)));
const elementStruct = (type: DataType): StructType => t.elementOf(type) as StructType;

export const accessFunctions: Family = [
  scalar(
    { name: '.', columnName: ([base, name]) => `${base}.${name}`, mismatch: cannotExtract },
    'A field of a struct or of each struct in an array, or the value of a map.',
    [
      takes(struct, fieldName)
        .gives(([type], { constants }) => type.fields[fieldPosition(type, String(constants[1]))].type)
        .total()
        .kernel(({ types: [type], constants }, { scratch }) => {
          const position = fieldPosition(type, String(constants[1]));
          return ([input]) => fieldOf(input, position, scratch);
        }),
      takes(structs, fieldName)
        .gives(([type], { constants }) =>
          arrayType(elementStruct(type).fields[fieldPosition(elementStruct(type), String(constants[1]))].type),
        )
        .total()
        .kernel(({ type, types, constants }, { scratch }) => {
          const position = fieldPosition(elementStruct(types[0]), String(constants[1]));
          return ([input]) => {
            const lists = flatten(input, scratch);
            return { ...lists, type, children: [flatten(fieldOf(lists.children[0], position, scratch), scratch)] };
          };
        }),
      takes(t.typed(t.map), fieldName).rewrite(([map, key], { call }) => call('[]', map, key)),
    ],
  ),
  scalar(
    { name: '[]', columnName: ([base, index]) => `${base}[${index}]`, mismatch: cannotExtract },
    "An array's element, counted from 0, a map's value, or a struct's field.",
    [
      takes(t.array, t.int)
        .coerce(([{ type }, index]) =>
          type.kind === 'array' && (isInteger(index.type) || index.type.kind === 'void') ? [type, INT] : undefined,
        )
        .gives(([{ element }]) => element)
        .total(({ settings }) => !settings.ansi)
        .accelerate(() => elementKernel)
        .prepare(({ mode }) => (elements, index) => {
          if (index >= 0 && index < elements.length) return elements[index];
          if (mode !== 'ansi') return null;
          throw new TsqlError('INVALID_ARRAY_INDEX', {
            message: `There is no index ${index} in an array of length ${elements.length}.`,
            hint: 'Indexes count from 0. Use get(array, index) to get NULL for such rows.',
          });
        }),
      takes(t.map, t.any)
        .coerce(([{ type }, key], mode) =>
          type.kind === 'map' && canCastImplicitly(key.type, type.key, mode) ? [type, type.key] : undefined,
        )
        .gives(([{ value }]) => value)
        .total()
        .prepare(({ types: [{ key }] }) => {
          const compare = comparator(key);
          return (entries, wanted) => entries.find(([candidate]) => compare(candidate, wanted) === 0)?.[1] ?? null;
        }),
      takes(t.oneOf(struct, structs), fieldName).rewrite(([base, name], { call }) => call('.', base, name)),
    ],
  ),
];
