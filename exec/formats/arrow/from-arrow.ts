/**
 * Reads apache-arrow's tables and record batches. It goes by their shape and imports nothing, so it takes them from
 * whichever version or build of the package the application has.
 */
import type { Data, DataType as JsType, Field as JsField, RecordBatch, Table, Vector as JsVector } from 'apache-arrow';
import { quoteName, TsqlError } from '../../../planner/errors.js';
import type { Field } from '../../../planner/types.js';
import { Arena } from '../../memory/arena.js';
import { bytes, type Address } from '../../memory/heap.js';
import type { Task } from '../../task.js';
import type { Batch } from '../../vector/vector.js';
import { ArrowImporter } from './decode/importer.js';
import { sqlFieldOf } from './decode/sql-type.js';
import { SQL_TYPE_KEY, TypeId, withUnit, type ArrowArray, type ArrowField, type ArrowType } from './model.js';

export type ArrowData = Table | RecordBatch;

/** The properties that apache-arrow's type classes have between them. */
interface TypeProperties {
  readonly typeId: number;
  readonly bitWidth: number;
  readonly isSigned: boolean;
  readonly precision: number;
  readonly scale: number;
  readonly unit: number;
  readonly timezone?: string | null;
  readonly byteWidth: number;
  readonly listSize: number;
  readonly indices: TypeProperties;
  readonly dictionary: JsType;
}

type JsBuffer = ArrayBufferView | undefined;

const DICTIONARY_TYPE_ID = -1;

const propertiesOf = (type: JsType): TypeProperties => type as unknown as TypeProperties;

export function isArrowData(value: unknown): value is ArrowData {
  const { schema, numRows, data } = (value ?? {}) as Partial<Table>;
  return Array.isArray(schema?.fields) && typeof numRows === 'number' && data !== undefined;
}

export function arrowFields({ schema }: ArrowData): Field[] {
  return schema.fields.map((field) => sqlFieldOf(fieldOf(field)));
}

/** The rows, in `task.scratch`. Each batch is valid until the next is asked for. */
export function* arrowBatches(source: ArrowData, task: Task): Iterable<Batch> {
  const fields = source.schema.fields.map(fieldOf);
  const types = fields.map((field) => sqlFieldOf(field).type);
  const dictionaries = new Map<JsVector, ArrowArray<JsBuffer>[]>();
  const lasting = new Arena(task.account);
  const importer = new ArrowImporter(copyIntoHeap, task.scratch, lasting);

  function* batchesOf({ length: rows, children }: Data): Iterable<Batch> {
    const arrays = children.map((child) => arrayOf(child, dictionaries));
    for (let start = 0; start < rows; start += task.settings.batchRows) {
      const length = Math.min(task.settings.batchRows, rows - start);
      const columns = arrays.map((array, i) => {
        try {
          return importer.vector({ field: fields[i], type: types[i], array, start, length });
        } catch (error) {
          throw inColumn(error, fields[i]);
        }
      });
      yield { length, columns };
    }
  }

  try {
    for (const chunk of [source.data].flat()) yield* task.recycling(batchesOf(chunk));
  } finally {
    lasting.free();
  }
}

function inColumn(error: unknown, { name }: ArrowField): unknown {
  if (!(error instanceof TsqlError)) return error;
  const message = `Cannot read column ${quoteName(name)} of the Arrow table. ${error.details.message}`;
  return new TsqlError(error.code, { message, cause: error });
}

function copyIntoHeap(buffer: JsBuffer, start: number, length: number, arena: Arena): Address {
  if (length > 0 && start + length > (buffer?.byteLength ?? 0)) {
    throw new TsqlError('INVALID_ARROW_DATA', { message: 'A buffer is too short.' });
  }
  const address = arena.allocate(length);
  if (buffer && length > 0) bytes.set(new Uint8Array(buffer.buffer, buffer.byteOffset + start, length), address);
  return address;
}

function fieldOf({ name, type, metadata }: JsField<JsType>): ArrowField {
  const { typeId, indices, dictionary } = propertiesOf(type);
  const values = typeId === DICTIONARY_TYPE_ID ? dictionary : type;
  return {
    name,
    type: typeOf(propertiesOf(values)),
    children: (values.children ?? []).map(fieldOf),
    dictionary: values === type ? undefined : { id: 0, indexWidth: indices.bitWidth / 8 },
    sqlType: metadata?.get(SQL_TYPE_KEY),
  };
}

function typeOf(type: TypeProperties): ArrowType {
  const { typeId: id, bitWidth, isSigned, precision, scale } = type;
  switch (id) {
    case TypeId.int:
    case TypeId.decimal:
      return { id, width: bitWidth / 8, isSigned, precision, scale };
    case TypeId.float:
      return { id, width: 2 << precision };
    case TypeId.date:
    case TypeId.time:
    case TypeId.timestamp:
    case TypeId.duration:
    case TypeId.interval:
      return withUnit(id, type.unit, Boolean(type.timezone));
    default:
      return { id, width: type.byteWidth ?? type.listSize };
  }
}

/** Slicing a Data cuts its values and offsets, but leaves its bitmaps whole and notes an `offset` into them. */
function arrayOf(data: Data, dictionaries: Map<JsVector, ArrowArray<JsBuffer>[]>): ArrowArray<JsBuffer> {
  const { length, nullBitmap, valueOffsets, values, variadicBuffers = [], children, dictionary } = data;
  if (dictionary && !dictionaries.has(dictionary)) {
    const parts = dictionary.data.map((part) => arrayOf(part, dictionaries));
    dictionaries.set(dictionary, parts);
  }
  return {
    length,
    validity: nullBitmap?.length > 0 && data.nullCount > 0 ? nullBitmap : undefined,
    firstBit: data.offset,
    buffers: valueOffsets ? [valueOffsets, values] : [values, ...variadicBuffers],
    children: children.map((child) => arrayOf(child, dictionaries)),
    dictionary: dictionary && dictionaries.get(dictionary),
  };
}
