/** Data types, as a cast or a column definition spells them. */
import { type DataType, formatType } from '../../types.js';
import { printIdentifier } from './quote.js';

export function printType(type: DataType): string {
  switch (type.kind) {
    case 'array':
      return `ARRAY<${printType(type.element)}>`;
    case 'map':
      return `MAP<${printType(type.key)}, ${printType(type.value)}>`;
    case 'struct':
      return `STRUCT<${type.fields.map((field) => `${printIdentifier(field.name)}: ${printType(field.type)}`).join(', ')}>`;
    default:
      return formatType(type).toUpperCase();
  }
}
