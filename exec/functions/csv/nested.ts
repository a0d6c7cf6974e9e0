import type { DataType, Value } from '../../../planner/types.js';
import { fieldPrinter } from '../../formats/csv/field.js';
import type { Printer, Printing } from '../../formats/text/print-value.js';

/** to_csv writes a nested value as CAST does, but with the text for NULL of its options: `[1,]` by default. */
export function nestedPrinter(type: DataType, printing: Printing, nullText: string): Printer {
  const partPrinter = (partType: DataType): ((part: Value, space: string) => string) => {
    const print = nestedPrinter(partType, printing, nullText);
    return (part, space) => (part === null ? nullText && ` ${nullText}` : space + print(part));
  };
  const spaceAt = (position: number): string => (position > 0 ? ' ' : '');
  switch (type.kind) {
    case 'array': {
      const element = partPrinter(type.element);
      return (value) => `[${(value as Value[]).map((part, i) => element(part, spaceAt(i))).join(',')}]`;
    }
    case 'struct': {
      const fields = type.fields.map((field) => partPrinter(field.type));
      return (value) => `{${(value as Value[]).map((part, i) => fields[i](part, spaceAt(i))).join(',')}}`;
    }
    case 'map': {
      const [key, item] = [partPrinter(type.key), partPrinter(type.value)];
      return (value) => `{${(value as Value[][]).map(([k, v]) => `${key(k, '')} ->${item(v, ' ')}`).join(', ')}}`;
    }
    default:
      return fieldPrinter(type, printing);
  }
}
