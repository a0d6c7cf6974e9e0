/** Finds the SQL type that holds every JavaScript value of a column. */
import { limitExceeded, quoteName, TsqlError } from '../../../planner/errors.js';
import {
  arrayType,
  BIGINT,
  BINARY,
  BOOLEAN,
  decimalType,
  DOUBLE,
  mapType,
  MAX_PRECISION,
  STRING,
  structType,
  TIMESTAMP,
  VOID,
  type DataType,
  type Field,
} from '../../../planner/types.js';

const MAX_DEPTH = 100;

/** The kinds of value, as bits of a set. */
const Seen = {
  safeInteger: 1,
  /** Past 2^53, within 64 bits. */
  longInteger: 2,
  /** Past 64 bits, within DECIMAL's digits. */
  hugeInteger: 4,
  fraction: 8,
  string: 16,
  boolean: 32,
  date: 64,
  /** An integer that no SQL number holds. */
  endlessInteger: 128,
  bytes: 256,
  array: 512,
  map: 1024,
  object: 2048,
} as const;

const PRINTABLE = Seen.bytes - 1;

/** A typed array of numbers or a Set is an ARRAY too. */
export function asList(value: unknown): Iterable<unknown> | undefined {
  if (Array.isArray(value) || value instanceof Set) return value;
  return ArrayBuffer.isView(value) && Symbol.iterator in value ? (value as Iterable<unknown>) : undefined;
}

/** What has been seen at one place: a column, a field in it, or the elements of its arrays. */
export class TypeEvidence {
  private seen = 0;
  private readonly fields = new Map<string, TypeEvidence>();
  private parts?: readonly [keys: TypeEvidence, elements: TypeEvidence];

  constructor(
    private readonly name: string,
    private readonly depth = 0,
  ) {
    if (depth <= MAX_DEPTH) return;
    const column = quoteName(name.split('.')[0]);
    throw limitExceeded({ message: `${column} is nested more than ${MAX_DEPTH} deep, or contains itself.` });
  }

  add(value: unknown): void {
    if (value === null || value === undefined) return;
    if (typeof value === 'string') this.seen |= Seen.string;
    else if (typeof value === 'number') this.seen |= isWhole(value) ? Seen.safeInteger : Seen.fraction;
    else if (typeof value === 'boolean') this.seen |= Seen.boolean;
    else if (typeof value === 'bigint') this.seen |= sizeOf(value);
    else if (typeof value === 'object') this.seen |= this.addObject(value);
    else throw this.unsupported(`a ${typeof value}`);
  }

  addFields(record: object): void {
    for (const key of Object.keys(record)) {
      let field = this.fields.get(key);
      if (!field) this.fields.set(key, (field = this.child(key)));
      field.add((record as Record<string, unknown>)[key]);
    }
  }

  fieldTypes(warn: (message: string) => void): Field[] {
    return Array.from(this.fields, ([name, evidence]) => ({ name, type: evidence.type(warn) }));
  }

  type(warn: (message: string) => void): DataType {
    const only = (kinds: number): boolean => (this.seen & ~kinds) === 0;
    if (this.seen === 0) return VOID;
    if (only(Seen.safeInteger | Seen.longInteger)) return BIGINT;
    if (only(Seen.safeInteger | Seen.fraction)) return DOUBLE;
    if (only(Seen.safeInteger | Seen.longInteger | Seen.hugeInteger)) return decimalType(MAX_PRECISION, 0);
    if (only(Seen.string)) return STRING;
    if (only(Seen.boolean)) return BOOLEAN;
    if (only(Seen.date)) return TIMESTAMP;
    if (only(Seen.bytes)) return BINARY;
    if (only(Seen.object)) return structType(this.fieldTypes(warn));
    if (this.parts && only(Seen.array)) return arrayType(this.parts[1].type(warn));
    if (this.parts && only(Seen.map)) return mapType(this.parts[0].type(warn), this.parts[1].type(warn));
    if (!only(PRINTABLE)) throw this.unsupported('arrays, maps, objects or bytes mixed with other kinds of value');
    warn(`No one type holds all the values of ${quoteName(this.name)}, so they are read as strings.`);
    return STRING;
  }

  private addObject(value: object): number {
    if (value instanceof Date) return Seen.date;
    if (value instanceof Uint8Array || value instanceof ArrayBuffer) return Seen.bytes;
    const list = asList(value);
    if (list || value instanceof Map) {
      const [keys, elements] = (this.parts ??= [this.child('key'), this.child('element')]);
      if (value instanceof Map) for (const key of value.keys()) keys.add(key);
      for (const element of list ?? (value as Map<unknown, unknown>).values()) elements.add(element);
      return list ? Seen.array : Seen.map;
    }
    const tag = Object.prototype.toString.call(value).slice('[object '.length, -1);
    if (tag !== 'Object') throw this.unsupported(`a ${tag}`);
    this.addFields(value);
    return Seen.object;
  }

  private child(name: string): TypeEvidence {
    return new TypeEvidence(this.name ? `${this.name}.${name}` : name, this.depth + 1);
  }

  private unsupported(what: string): TsqlError {
    return new TsqlError('CANNOT_INFER_TYPE', {
      message: `${quoteName(this.name)} holds ${what}, which no SQL type can.`,
      hint: 'Convert the values first.',
    });
  }
}

function isWhole(value: number): boolean {
  return Number.isSafeInteger(value) && !Object.is(value, -0);
}

function sizeOf(value: bigint): number {
  if (Number.isSafeInteger(Number(value))) return Seen.safeInteger;
  if (BigInt.asIntN(64, value) === value) return Seen.longInteger;
  return (value < 0n ? -value : value) < 10n ** BigInt(MAX_PRECISION) ? Seen.hugeInteger : Seen.endlessInteger;
}
