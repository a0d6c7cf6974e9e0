/** What a stored type and its annotation mean in SQL. This follows Spark wherever Spark reads the type at all. */
import { quoteName } from '../../../../planner/errors.js';
import {
  BIGINT,
  BINARY,
  BOOLEAN,
  CALENDAR_INTERVAL,
  DATE,
  decimalType,
  DOUBLE,
  FLOAT,
  INT,
  MAX_PRECISION,
  SMALLINT,
  STRING,
  TIMESTAMP,
  TIMESTAMP_NTZ,
  TINYINT,
  type DataType,
} from '../../../../planner/types.js';
import { MAX_64_BIT_PRECISION } from '../../../vector/storage.js';
import { Converted, Logical, Physical, TimeUnit } from '../spec.js';
import { badFooter, type SchemaElement } from './footer.js';

/** How stored values become slots. `none` means that they already are. */
export type Conversion =
  | 'none'
  | 'nulls'
  | 'signed'
  | 'unsigned'
  | 'millis'
  | 'nanos'
  | 'int96'
  | 'bigEndian'
  | 'float16'
  | 'fixedBytes'
  | 'interval'
  | 'uuidText'
  | 'timeText'
  | 'decimalText';

export interface LeafType {
  readonly type: DataType;
  readonly conversion: Conversion;
  /** For a time or a decimal that is read as text: the digits after the point. */
  readonly scale?: number;
  readonly isUnsigned?: boolean;
}

/** The newer logical types and the older converted types, as one. */
type Annotation =
  | { readonly kind: 'none' | 'text' | 'date' | 'uuid' | 'float16' | 'interval' }
  | { readonly kind: 'integer'; readonly bits: number; readonly isSigned: boolean }
  | { readonly kind: 'decimal'; readonly precision: number; readonly scale: number }
  | { readonly kind: 'time' | 'timestamp'; readonly unit: number; readonly isUtc: boolean };

function logicalAnnotation({ logical }: SchemaElement): Annotation | undefined {
  switch (logical?.id) {
    case Logical.string:
    case Logical.enum:
    case Logical.json:
      return { kind: 'text' };
    case Logical.date:
      return { kind: 'date' };
    case Logical.uuid:
      return { kind: 'uuid' };
    case Logical.float16:
      return { kind: 'float16' };
    case Logical.integer:
      return { kind: 'integer', bits: logical.fields.count(1) ?? 0, isSigned: logical.fields.isTrue(2) };
    case Logical.decimal:
      return { kind: 'decimal', scale: logical.fields.count(1) ?? -1, precision: logical.fields.count(2) ?? 0 };
    case Logical.time:
    case Logical.timestamp: {
      const unit = logical.fields.member(2)?.id ?? 0;
      if (unit < TimeUnit.millis || unit > TimeUnit.nanos) throw badFooter('a time has an unknown unit');
      return { kind: logical.id === Logical.time ? 'time' : 'timestamp', unit, isUtc: logical.fields.isTrue(1) };
    }
    default:
      return undefined;
  }
}

function convertedAnnotation({ converted = -1, precision = 0, scale = 0 }: SchemaElement): Annotation {
  if (converted >= Converted.uint8 && converted < Converted.json) {
    return { kind: 'integer', bits: 8 << ((converted - Converted.uint8) % 4), isSigned: converted >= Converted.int8 };
  }
  switch (converted) {
    case Converted.utf8:
    case Converted.enum:
    case Converted.json:
      return { kind: 'text' };
    case Converted.date:
      return { kind: 'date' };
    case Converted.interval:
      return { kind: 'interval' };
    case Converted.decimal:
      return { kind: 'decimal', precision, scale };
    case Converted.timeMillis:
    case Converted.timeMicros:
      return { kind: 'time', unit: TimeUnit.millis + converted - Converted.timeMillis, isUtc: true };
    case Converted.timestampMillis:
    case Converted.timestampMicros:
      return { kind: 'timestamp', unit: TimeUnit.millis + converted - Converted.timestampMillis, isUtc: true };
    default:
      return { kind: 'none' };
  }
}

const asStored = (type: DataType): LeafType => ({ type, conversion: 'none' });

export function leafTypeOf(element: SchemaElement): LeafType {
  const annotation = logicalAnnotation(element) ?? convertedAnnotation(element);
  const leaf = annotation.kind === 'decimal' ? decimalLeaf(element, annotation) : otherLeaf(element, annotation);
  if (!leaf) throw badFooter(`the type of column ${quoteName(element.name)} is not one that Parquet allows`);
  return leaf;
}

function otherLeaf({ physical, fixedLength }: SchemaElement, annotation: Annotation): LeafType | undefined {
  if (annotation.kind === 'time' && (physical === Physical.int32 || physical === Physical.int64)) {
    return { type: STRING, conversion: 'timeText', scale: 3 * annotation.unit };
  }
  switch (physical) {
    case Physical.boolean:
      return asStored(BOOLEAN);
    case Physical.int32:
      return int32Leaf(annotation);
    case Physical.int64:
      return int64Leaf(annotation);
    case Physical.int96:
      return { type: TIMESTAMP, conversion: 'int96' };
    case Physical.float:
      return asStored(FLOAT);
    case Physical.double:
      return asStored(DOUBLE);
    case Physical.bytes:
      return asStored(annotation.kind === 'text' ? STRING : BINARY);
    case Physical.fixed:
      return fixedLeaf(annotation, fixedLength);
    default:
      return undefined;
  }
}

function int32Leaf(annotation: Annotation): LeafType {
  if (annotation.kind !== 'integer') return asStored(annotation.kind === 'date' ? DATE : INT);
  const { bits, isSigned } = annotation;
  if (isSigned) return asStored(bits === 8 ? TINYINT : bits === 16 ? SMALLINT : INT);
  if (bits <= 16) return asStored(bits === 8 ? SMALLINT : INT);
  return { type: BIGINT, conversion: 'unsigned', isUnsigned: true };
}

function int64Leaf(annotation: Annotation): LeafType {
  if (annotation.kind === 'integer' && !annotation.isSigned) {
    return { type: decimalType(20, 0), conversion: 'unsigned', isUnsigned: true };
  }
  if (annotation.kind !== 'timestamp') return asStored(BIGINT);
  const type = annotation.isUtc ? TIMESTAMP : TIMESTAMP_NTZ;
  if (annotation.unit === TimeUnit.micros) return asStored(type);
  return { type, conversion: annotation.unit === TimeUnit.millis ? 'millis' : 'nanos' };
}

function fixedLeaf({ kind }: Annotation, length: number | undefined): LeafType {
  if (kind === 'uuid' && length === 16) return { type: STRING, conversion: 'uuidText' };
  if (kind === 'float16' && length === 2) return { type: FLOAT, conversion: 'float16' };
  if (kind === 'interval' && length === 12) return { type: CALENDAR_INTERVAL, conversion: 'interval' };
  return { type: kind === 'text' ? STRING : BINARY, conversion: 'fixedBytes' };
}

/** More digits than any writer uses. */
const MOST_STORED_DIGITS = 1000;

function decimalLeaf(
  { physical }: SchemaElement,
  { precision, scale }: { precision: number; scale: number },
): LeafType | undefined {
  if (precision < 1 || precision > MOST_STORED_DIGITS || scale < 0 || scale > precision) return undefined;
  const type = decimalType(precision, scale);
  if (physical === Physical.bytes || physical === Physical.fixed) {
    return precision > MAX_PRECISION
      ? { type: STRING, conversion: 'decimalText', scale }
      : { type, conversion: 'bigEndian' };
  }
  if ((physical !== Physical.int32 && physical !== Physical.int64) || precision > MAX_PRECISION) return undefined;
  const isSlot = physical === Physical.int64 && precision <= MAX_64_BIT_PRECISION;
  return { type, conversion: isSlot ? 'none' : 'signed' };
}
