/** Types as text that the parser reads back. Unlike the printed form, it quotes the names of fields. */
import { quoteName } from '../../planner/errors.js';
import { formatType, type DataType, type Field } from '../../planner/types.js';

export function typeText(type: DataType): string {
  if (type.kind === 'array') return `array<${typeText(type.element)}>`;
  if (type.kind === 'map') return `map<${typeText(type.key)},${typeText(type.value)}>`;
  return type.kind === 'struct' ? schemaText(type.fields) : formatType(type);
}

export function schemaText(fields: readonly Field[]): string {
  return `struct<${fields.map(({ name, type }) => `${quoteName(name)}:${typeText(type)}`).join(',')}>`;
}
