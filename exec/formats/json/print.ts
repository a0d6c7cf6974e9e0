/** From values to JSON text. */
import { isFloating, isNumeric, type DataType, type Value } from '../../../planner/types.js';
import { valuePrinter, type Printer, type Printing } from '../text/print-value.js';

export interface JsonPrinting extends Printing {
  /** Whether a struct leaves out its NULL fields. */
  readonly omitNulls: boolean;
}

export function jsonPrinter(type: DataType, printing: JsonPrinting): Printer {
  const print = presentPrinter(type, printing) as Printer;
  return (value) => (value === null ? 'null' : print(value));
}

function presentPrinter(type: DataType, printing: JsonPrinting): (value: never) => string {
  switch (type.kind) {
    case 'array': {
      const element = jsonPrinter(type.element, printing);
      return (elements: Value[]) => `[${elements.map(element).join(',')}]`;
    }
    case 'map': {
      const [key, value] = [keyPrinter(type.key, printing), jsonPrinter(type.value, printing)];
      return (entries: Value[][]) => `{${entries.map(([k, v]) => `${JSON.stringify(key(k))}:${value(v)}`).join(',')}}`;
    }
    case 'struct': {
      const names = type.fields.map(({ name }) => `${JSON.stringify(name)}:`);
      const fields = type.fields.map((field) => jsonPrinter(field.type, printing));
      const member = (value: Value, i: number): string | [] =>
        value === null && printing.omitNulls ? [] : names[i] + fields[i](value);
      return (values: Value[]) => `{${values.flatMap(member).join(',')}}`;
    }
    case 'binary':
      return (value: Uint8Array) => `"${Buffer.from(value).toString('base64')}"`;
    default: {
      const print = valuePrinter(type, printing);
      if (isFloating(type)) return (value: number) => (Number.isFinite(value) ? print(value) : `"${value}"`);
      return isNumeric(type) || type.kind === 'boolean' ? print : (value: Value) => JSON.stringify(print(value));
    }
  }
}

function keyPrinter(type: DataType, printing: JsonPrinting): Printer {
  if (type.kind !== 'struct' || printing.defaults !== 'spark') return valuePrinter(type, printing);
  const fields = type.fields.map((field) => keyPrinter(field.type, printing));
  return (values) => `[${(values as Value[]).map((value, i) => fields[i](value)).join(',')}]`;
}
