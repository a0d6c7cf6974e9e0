/** The tree that Spark's `printSchema()` prints. tsql lets every column hold NULL. */
import { type DataType, type Field, formatType } from '../../planner/types.js';
import { escape } from '../result/show.js';

const TREE_NAMES: Partial<Record<DataType['kind'], string>> = {
  tinyint: 'byte',
  smallint: 'short',
  int: 'integer',
  bigint: 'long',
  array: 'array',
  map: 'map',
  struct: 'struct',
};

export function schemaTree(fields: readonly Field[]): string {
  return `root\n${fieldLines(fields, ' |').join('')}`;
}

function fieldLines(fields: readonly Field[], margin: string): string[] {
  return fields.flatMap((field) => linesOf(field, ' (nullable = true)', margin));
}

function linesOf({ name, type }: Field, note: string, margin: string): string[] {
  return [
    `${margin}-- ${escape(name)}: ${TREE_NAMES[type.kind] ?? formatType(type)}${note}\n`,
    ...inside(type, `${margin}    |`),
  ];
}

function inside(type: DataType, margin: string): string[] {
  switch (type.kind) {
    case 'struct':
      return fieldLines(type.fields, margin);
    case 'array':
      return linesOf({ name: 'element', type: type.element }, ' (containsNull = true)', margin);
    case 'map':
      return [
        ...linesOf({ name: 'key', type: type.key }, '', margin),
        ...linesOf({ name: 'value', type: type.value }, ' (valueContainsNull = true)', margin),
      ];
    default:
      return [];
  }
}
