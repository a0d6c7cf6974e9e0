/** The numbers that Parquet's Thrift definition gives to things, and the limits that we put on a file. */

export const MAGIC = 'PAR1';
/** The key under which Spark keeps its own schema, as JSON. */
export const SPARK_SCHEMA_KEY = 'org.apache.spark.sql.parquet.row.metadata';
export const SPARK_VERSION_KEY = 'org.apache.spark.version';

/** A table's options serve both for reading it and for writing it. */
export const OPTION_NAMES = { format: 'Parquet', known: 'compression datetimeRebaseMode int96RebaseMode' };

export const MAX_FOOTER_BYTES = 2 ** 28;
export const MAX_PAGE_BYTES = 2 ** 30;
export const MAX_PAGE_VALUES = 2 ** 27;
export const MAX_COLUMNS = 100_000;
export const MAX_DEPTH = 200;

export const Physical = { boolean: 0, int32: 1, int64: 2, int96: 3, float: 4, double: 5, bytes: 6, fixed: 7 } as const;

export const Repetition = { required: 0, optional: 1, repeated: 2 } as const;

export const PageType = { data: 0, dictionary: 2, dataV2: 3 } as const;

export const Codec = { none: 0, snappy: 1, gzip: 2, lzo: 3, brotli: 4, lz4: 5, zstd: 6, lz4Raw: 7 } as const;

export const PageEncoding = {
  plain: 0,
  plainDictionary: 2,
  hybrid: 3,
  bitPacked: 4,
  deltaIntegers: 5,
  deltaLengths: 6,
  deltaBytes: 7,
  dictionary: 8,
  byteStreamSplit: 9,
} as const;

/** The older annotations. The eight integers are numbered in order of width, from `uint8` and from `int8`. */
export const Converted = {
  utf8: 0,
  map: 1,
  mapKeyValue: 2,
  list: 3,
  enum: 4,
  decimal: 5,
  date: 6,
  timeMillis: 7,
  timeMicros: 8,
  timestampMillis: 9,
  timestampMicros: 10,
  uint8: 11,
  int8: 15,
  int16: 16,
  json: 19,
  interval: 21,
} as const;

/** The members of the LogicalType union. */
export const Logical = {
  string: 1,
  map: 2,
  list: 3,
  enum: 4,
  decimal: 5,
  date: 6,
  time: 7,
  timestamp: 8,
  integer: 10,
  null: 11,
  json: 12,
  uuid: 14,
  float16: 15,
} as const;

/** The members of the TimeUnit union. */
export const TimeUnit = { millis: 1, micros: 2, nanos: 3 } as const;

/** The types of Thrift's compact protocol. */
export const Wire = {
  stop: 0,
  true: 1,
  false: 2,
  byte: 3,
  i16: 4,
  i32: 5,
  i64: 6,
  double: 7,
  binary: 8,
  list: 9,
  set: 10,
  struct: 12,
} as const;

export function isDictionaryEncoding(encoding: number): boolean {
  return encoding === PageEncoding.dictionary || encoding === PageEncoding.plainDictionary;
}

/** The bits that it takes to write every number up to `highest`. */
export function bitWidth(highest: number): number {
  return 32 - Math.clz32(highest);
}
