/** Arrow's types and arrays as plain data, whether they come from a file or from apache-arrow's objects. */

export const FILE_MAGIC = 'ARROW1';
export const OPTION_NAMES = { format: 'Arrow', known: 'compression' };
/** Opens every message. */
export const CONTINUATION = 0xffffffff;
/** The field metadata that keeps an interval's units, which Arrow's types do not have. */
export const SQL_TYPE_KEY = 'tsql.type';

/** The members of the Type union in Arrow's Schema.fbs. apache-arrow's `typeId` uses the same numbers. */
export const TypeId = {
  null: 1,
  int: 2,
  float: 3,
  binary: 4,
  utf8: 5,
  bool: 6,
  decimal: 7,
  date: 8,
  time: 9,
  timestamp: 10,
  interval: 11,
  list: 12,
  struct: 13,
  union: 14,
  fixedBinary: 15,
  fixedList: 16,
  map: 17,
  duration: 18,
  largeBinary: 19,
  largeUtf8: 20,
  largeList: 21,
  runEnds: 22,
  binaryView: 23,
  utf8View: 24,
  listView: 25,
  largeListView: 26,
} as const;

export const MessageKind = { schema: 1, dictionary: 2, recordBatch: 3 } as const;
export const TimeUnit = { second: 0, milli: 1, micro: 2, nano: 3 } as const;
export const IntervalUnit = { yearMonth: 0, dayTime: 1, monthDayNano: 2 } as const;

export interface ArrowType {
  readonly id: number;
  /** The bytes of a fixed-width value, or the elements of a fixed-length list. */
  readonly width?: number;
  readonly isSigned?: boolean;
  readonly unit?: number;
  readonly hasZone?: boolean;
  readonly precision?: number;
  readonly scale?: number;
}

export interface ArrowField {
  readonly name: string;
  /** Of the values, even when they are in a dictionary. */
  readonly type: ArrowType;
  readonly children: readonly ArrowField[];
  readonly dictionary?: { readonly id: number; readonly indexWidth: number };
  readonly sqlType?: string;
}

/** `B` says where a buffer's bytes are. */
export interface ArrowArray<B> {
  readonly length: number;
  /** Absent when no row is NULL. */
  readonly validity?: B;
  /** The first row's bit, in the validity and in booleans. */
  readonly firstBit?: number;
  /** Those after the validity, in Arrow's order. */
  readonly buffers: readonly B[];
  readonly children: readonly ArrowArray<B>[];
  /** The dictionary's values, in one or more parts. */
  readonly dictionary?: readonly ArrowArray<B>[];
}

/** Adds the width that follows from the unit, for the types that do not state theirs. */
export function withUnit(id: number, unit: number, hasZone?: boolean): ArrowType {
  const isShort = (id === TypeId.date && unit === 0) || (id === TypeId.time && unit <= TimeUnit.milli);
  return { id, unit, hasZone, width: id === TypeId.interval ? 4 << unit : isShort ? 4 : 8 };
}
