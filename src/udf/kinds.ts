/** The kinds of JavaScript value that a UDF may return for each type. */
import { fieldOf, isRecord } from '../../exec/formats/memory/from-js.js';
import { asList } from '../../exec/formats/memory/infer-type.js';
import type { DataType } from '../../planner/types.js';

/** Rows that are registered may hold `'12'` for an INT. From a UDF, that is a mistake. */
export function kindTest(type: DataType): (value: unknown) => boolean {
  const test = kindTestOfValues(type);
  return (value) => value === null || value === undefined || test(value);
}

function kindTestOfValues(type: DataType): (value: unknown) => boolean {
  switch (type.kind) {
    case 'boolean':
      return (value) => typeof value === 'boolean';
    case 'tinyint':
    case 'smallint':
    case 'int':
    case 'bigint':
      return (value) => Number.isSafeInteger(value) || typeof value === 'bigint';
    case 'float':
    case 'double':
      return (value) => typeof value === 'number' || typeof value === 'bigint';
    case 'decimal':
      return (value) => typeof value === 'string' || typeof value === 'number' || typeof value === 'bigint';
    case 'date':
    case 'timestamp':
    case 'timestamp_ntz':
      return (value) => value instanceof Date || typeof value === 'string';
    case 'binary':
      return (value) => value instanceof Uint8Array || value instanceof ArrayBuffer;
    case 'array': {
      const element = kindTest(type.element);
      return (value) => asList(value) !== undefined && Array.from(asList(value)!).every(element);
    }
    case 'map': {
      const element = kindTest(type.value);
      return (value) =>
        value instanceof Map
          ? [...value.values()].every(element)
          : isRecord(value) && Object.values(value).every(element);
    }
    case 'struct': {
      const fields = type.fields.map((field) => [field.name, kindTest(field.type)] as const);
      return (value) => isRecord(value) && fields.every(([name, test]) => test(fieldOf(value, name)));
    }
    default:
      return (value) => typeof value === 'string';
  }
}
