/** Finds the columns of several files together. They are matched by name, and the files' order changes no type. */
import { quoteName, TsqlError } from '../../../planner/errors.js';
import {
  arrayType,
  decimalType,
  DOUBLE,
  formatType,
  isFloating,
  isInteger,
  isNumeric,
  mapType,
  MAX_PRECISION,
  sameType,
  STRING,
  structType,
  type DataType,
  type DecimalType,
  type Field,
} from '../../../planner/types.js';

/**
 * What becomes of types that disagree. `typed` files conflict. In `text` files the column stays text. `exactText` is
 * for when an integer has proved too long for the DOUBLE of another file.
 */
export type Leniency = 'typed' | 'text' | 'exactText';

export interface FileFields {
  readonly name: string;
  readonly fields: readonly Field[];
}

const INTEGER_DIGITS = new Map([
  ['tinyint', 3],
  ['smallint', 5],
  ['int', 10],
  ['bigint', 19],
]);

/** Finds a field by name: as spelt if there is one, else in any letter case. Gives -1 if there is none. */
export function fieldFinder(fields: readonly Field[]): (name: string) => number {
  const [exact, folded] = [new Map<string, number>(), new Map<string, number>()];
  for (let i = fields.length - 1; i >= 0; i--) {
    exact.set(fields[i].name, i);
    folded.set(fields[i].name.toLowerCase(), i);
  }
  return (name) => exact.get(name) ?? folded.get(name.toLowerCase()) ?? -1;
}

/** For each wanted field, its position in `fields`, or -1. No field serves twice. */
export function matchFields(wanted: readonly Field[], fields: readonly Field[]): number[] {
  if (wanted.length === fields.length && wanted.every(({ name }, i) => name === fields[i].name)) {
    return wanted.map((_, i) => i);
  }
  const [findOwn, findWanted] = [fieldFinder(fields), fieldFinder(wanted)];
  return wanted.map(({ name }, i) => {
    const found = findOwn(name);
    return found >= 0 && findWanted(fields[found].name) === i ? found : -1;
  });
}

export function unifyFiles(files: readonly FileFields[], leniency: Leniency): readonly Field[] {
  let unified = files[0].fields;
  for (const file of files.slice(1)) {
    const merged = unifyFields(unified, file.fields, leniency);
    if (!merged) throw conflict(files, file, leniency);
    unified = merged;
  }
  return unified;
}

function unifyFields(a: readonly Field[], b: readonly Field[], leniency: Leniency): Field[] | undefined {
  const matches = matchFields(a, b);
  const unified: Field[] = [];
  for (const [i, { name, type: own }] of a.entries()) {
    const type = matches[i] < 0 ? own : unifyTypes(own, b[matches[i]].type, leniency);
    if (!type) return undefined;
    unified.push({ name, type });
  }
  const matched = new Set(matches);
  return unified.concat(b.filter((_, i) => !matched.has(i)));
}

export function unifyTypes(a: DataType, b: DataType, leniency: Leniency): DataType | undefined {
  if (b.kind === 'void' || sameType(a, b)) return a;
  if (a.kind === 'void') return b;
  return unifyDifferent(a, b, leniency) ?? (leniency === 'typed' ? undefined : STRING);
}

function unifyDifferent(a: DataType, b: DataType, leniency: Leniency): DataType | undefined {
  if (isNumeric(a) && isNumeric(b)) return unifyNumbers(a, b, leniency);
  if (a.kind === 'date' && b.kind.startsWith('timestamp')) return b;
  if (b.kind === 'date' && a.kind.startsWith('timestamp')) return a;
  if (a.kind === 'array' && b.kind === 'array') {
    const element = unifyTypes(a.element, b.element, leniency);
    return element && arrayType(element);
  }
  if (a.kind === 'map' && b.kind === 'map') {
    const [key, value] = [unifyTypes(a.key, b.key, leniency), unifyTypes(a.value, b.value, leniency)];
    return key && value && mapType(key, value);
  }
  const fields = a.kind === 'struct' && b.kind === 'struct' && unifyFields(a.fields, b.fields, leniency);
  return fields ? structType(fields) : undefined;
}

function unifyNumbers(a: DataType, b: DataType, leniency: Leniency): DataType | undefined {
  if (isFloating(a) || isFloating(b)) return leniency === 'exactText' ? undefined : DOUBLE;
  const [x, y] = [asDecimal(a), asDecimal(b)];
  if (isInteger(a) && isInteger(b)) return x.precision > y.precision ? a : b;
  const scale = Math.max(x.scale, y.scale);
  const precision = Math.max(x.precision - x.scale, y.precision - y.scale) + scale;
  return precision <= MAX_PRECISION ? decimalType(precision, scale) : undefined;
}

function asDecimal(type: DataType): DecimalType {
  return type.kind === 'decimal' ? type : decimalType(INTEGER_DIGITS.get(type.kind) ?? MAX_PRECISION, 0);
}

/** What has no value in any text file is text. */
export function voidAsString({ name, type }: Field): Field {
  if (type.kind === 'array') return { name, type: arrayType(voidAsString({ name, type: type.element }).type) };
  if (type.kind === 'struct') return { name, type: structType(type.fields.map(voidAsString)) };
  return { name, type: type.kind === 'void' ? STRING : type };
}

/** Names a column, and two files that disagree about it. */
function conflict(files: readonly FileFields[], culprit: FileFields, leniency: Leniency): TsqlError {
  const hint = 'Read them apart, and CAST the column before a UNION ALL.';
  for (const other of files) {
    for (const [i, match] of matchFields(other.fields, culprit.fields).entries()) {
      const { name, type } = other.fields[i];
      if (match < 0 || unifyTypes(type, culprit.fields[match].type, leniency)) continue;
      const message =
        `The column ${quoteName(name)} is ${formatType(type)} in ${other.name}, ` +
        `but ${formatType(culprit.fields[match].type)} in ${culprit.name}.`;
      return new TsqlError('CANNOT_MERGE_SCHEMAS', { message, hint });
    }
  }
  const message = `No type holds the numbers of ${culprit.name} and those of the files from ${files[0].name} on.`;
  return new TsqlError('CANNOT_MERGE_SCHEMAS', { message, hint });
}
