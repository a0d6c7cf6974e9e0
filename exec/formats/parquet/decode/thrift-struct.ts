/** The structs of a footer, as hyparquet decodes them. */
import { deserializeTCompactProtocol } from 'hyparquet/src/thrift.js';
import { badThrift } from './thrift-scanner.js';

/** The one field that is set in a Thrift union. */
export interface Member {
  readonly id: number;
  readonly fields: ThriftStruct;
}

export function decodeStruct(footer: DataView, position: number): ThriftStruct {
  try {
    return new ThriftStruct(deserializeTCompactProtocol({ view: footer, offset: position }));
  } catch {
    throw badThrift();
  }
}

const isStruct = (value: unknown): value is Record<string, unknown> => typeof value === 'object' && value !== null;

/** A decoded struct, read by field number. A field of the wrong type counts as absent. */
export class ThriftStruct {
  constructor(private readonly fields: Record<string, unknown>) {}

  /** A number that is whole and not negative. */
  count(id: number): number | undefined {
    const value = this.get(id);
    const number = typeof value === 'bigint' ? Number(value) : value;
    return typeof number === 'number' && Number.isSafeInteger(number) && number >= 0 ? number : undefined;
  }

  isTrue(id: number): boolean {
    return this.get(id) === true;
  }

  binary(id: number): Buffer | undefined {
    const value = this.get(id);
    return value instanceof Uint8Array ? Buffer.from(value.buffer, value.byteOffset, value.length) : undefined;
  }

  text(id: number): string | undefined {
    return this.binary(id)?.toString();
  }

  struct(id: number): ThriftStruct | undefined {
    const value = this.get(id);
    return isStruct(value) ? new ThriftStruct(value) : undefined;
  }

  member(id: number): Member | undefined {
    const union = this.struct(id);
    const memberId = Number(Object.keys(union?.fields ?? {})[0]?.slice('field_'.length));
    const fields = union?.struct(memberId);
    return fields && { id: memberId, fields };
  }

  list(id: number): readonly unknown[] {
    const value = this.get(id);
    return Array.isArray(value) ? value : [];
  }

  structs(id: number): ThriftStruct[] {
    return this.list(id).map((item) => new ThriftStruct(isStruct(item) ? item : {}));
  }

  private get(id: number): unknown {
    return this.fields[`field_${id}`];
  }
}
