/** Turns a range of an Arrow array into a vector. Only the bytes of that range are brought into the heap. */
import type { DataType } from '../../../../planner/types.js';
import type { Arena } from '../../../memory/arena.js';
import { kernels, uint32, type Address } from '../../../memory/heap.js';
import { concatVectors } from '../../../vector/concat.js';
import { flatten } from '../../../vector/flatten.js';
import { childTypesOf } from '../../../vector/storage.js';
import {
  ALL_VALID,
  allNull,
  dictionaryVector,
  flatVector,
  type FlatVector,
  type Vector,
} from '../../../vector/vector.js';
import { ByteReader } from '../../codecs/byte-reader.js';
import { damaged } from '../../codecs/damage.js';
import { checkUtf8, filledVector } from '../../columnar/stored-values.js';
import { TypeId, type ArrowArray, type ArrowField } from '../model.js';
import { convertFixedWidth } from './fixed-width.js';

/** Brings bytes of a buffer into the heap, aligned as they were, and fails if the buffer does not have them. */
export type LoadBytes<B> = (buffer: B, start: number, length: number, arena: Arena) => Address;

/** Rows of an array, and the type that they are read as. */
export interface ArrayRange<B> {
  readonly field: ArrowField;
  readonly type: DataType;
  readonly array: ArrowArray<B>;
  readonly start: number;
  readonly length: number;
}

const unsignedAt = (address: Address, width: number): number =>
  new ByteReader({ address, length: width }).unsigned(width);

export class ArrowImporter<B> {
  private readonly dictionaries = new Map<unknown, FlatVector>();

  constructor(
    private readonly loadBytes: LoadBytes<B>,
    private readonly arena: Arena,
    /** For dictionaries, which many ranges share. */
    private readonly lasting: Arena,
    /** A file's text must be valid. A query's may be any bytes, as after a cast from binary. */
    private readonly origin: 'stored' | 'computed' = 'stored',
  ) {}

  vector(range: ArrayRange<B>): Vector {
    const { field, type, array, start, length } = range;
    if (start + length > array.length) throw damaged('an array is shorter than the rows that refer to it');
    if (length === 0 || type.kind === 'void') return allNull(type, length, this.arena);
    const validity = array.validity === undefined ? ALL_VALID : this.mask(array.validity, range);
    if (field.dictionary) return this.dictionaryEncoded(range, field.dictionary.indexWidth, validity);
    if (field.type.id === TypeId.runEnds) return this.runs(range);
    return { ...this.values(range, validity), validity };
  }

  private values(range: ArrayRange<B>, validity: Address): FlatVector {
    const { field, type, array, start, length } = range;
    const { id, width = 0 } = field.type;
    switch (id) {
      case TypeId.bool:
        return flatVector(type, length, this.mask(array.buffers[0], range));
      case TypeId.utf8:
      case TypeId.binary:
      case TypeId.largeUtf8:
      case TypeId.largeBinary:
        return this.checkedText(range, (views) => this.viewsFromOffsets(range, id > TypeId.utf8 ? 8 : 4, views));
      case TypeId.utf8View:
      case TypeId.binaryView:
        return this.checkedText(range, (views) => this.viewsFromViews(range, validity, views));
      case TypeId.list:
      case TypeId.map:
      case TypeId.largeList: {
        const { offsets, first, total } = this.offsets(range, id === TypeId.largeList ? 8 : 4);
        return this.lists(range, first, total, (slots) => kernels.listsFromOffsets(offsets, length, slots));
      }
      case TypeId.fixedList:
        return this.lists(range, start * width, length * width, (slots) =>
          kernels.listsOfFixedLength(width, length, slots),
        );
      case TypeId.listView:
      case TypeId.largeListView:
        return this.listViews(range, id === TypeId.listView ? 4 : 8, validity);
      case TypeId.struct: {
        const fields = childTypesOf(type).map((_, i) => this.child(range, i, start, length));
        return flatVector(type, length, this.arena.allocate(0), ALL_VALID, fields);
      }
      default:
        return convertFixedWidth(field.type, type, { data: this.slots(range, 0, width), length, validity }, this.arena);
    }
  }

  private slots({ array, start, length }: ArrayRange<B>, buffer: number, width: number): Address {
    return this.loadBytes(array.buffers[buffer], start * width, length * width, this.arena);
  }

  private mask(buffer: B, { array, start, length }: ArrayRange<B>): Address {
    const first = start + (array.firstBit ?? 0);
    const bits = this.loadBytes(buffer, Math.floor(first / 8), Math.ceil(((first % 8) + length) / 8), this.arena);
    const mask = this.arena.allocate(length);
    kernels.bitsToMask(bits, first % 8, length, mask);
    return mask;
  }

  private child({ field, type, array }: ArrayRange<B>, position: number, start: number, length: number): FlatVector {
    const range = { field: field.children[position], array: array.children[position], start, length };
    return flatten(this.vector({ ...range, type: childTypesOf(type)[position] }), this.arena);
  }

  /** The range's offsets, counted from its `first`. */
  private offsets(range: ArrayRange<B>, width: number): { offsets: Address; first: number; total: number } {
    const { length } = range;
    const stored = this.slots({ ...range, length: length + 1 }, 0, width);
    const offsets = this.arena.allocate(4 * (length + 1));
    if (!kernels.rebaseArrowOffsets(stored, width, length, offsets)) throw damaged('its offsets do not ascend');
    return { offsets, first: unsignedAt(stored, width), total: uint32[offsets / 4 + length] };
  }

  private checkedText({ type, length }: ArrayRange<B>, fill: (views: Address) => void): FlatVector {
    const vector = filledVector(type, length, this.arena, fill);
    if (type.kind === 'string' && this.origin === 'stored') checkUtf8(vector.data, length);
    return vector;
  }

  private viewsFromOffsets(range: ArrayRange<B>, width: number, views: Address): void {
    const { offsets, first, total } = this.offsets(range, width);
    const content = this.loadBytes(range.array.buffers[1], first, total, this.arena);
    kernels.viewsFromOffsets(offsets, range.length, content, views);
  }

  private viewsFromViews(range: ArrayRange<B>, validity: Address, views: Address): void {
    const stored = this.slots(range, 0, 16);
    const buffers = range.array.buffers.slice(1);
    const spans = this.arena.allocateFilled(8 * buffers.length, 0);
    if (!kernels.spanArrowViews(stored, validity, range.length, buffers.length, spans)) {
      throw damaged('a string lies outside its buffers');
    }
    const bases = this.arena.allocate(4 * buffers.length);
    buffers.forEach((buffer, i) => {
      const [from, to] = [uint32[spans / 4 + 2 * i], uint32[spans / 4 + 2 * i + 1]];
      if (to > from) uint32[bases / 4 + i] = this.loadBytes(buffer, from, to - from, this.arena) - from;
    });
    kernels.viewsFromArrowViews(stored, validity, range.length, bases, views);
  }

  private lists(range: ArrayRange<B>, first: number, total: number, fill: (slots: Address) => void): FlatVector {
    const children = [this.child(range, 0, first, total)];
    return { ...filledVector(range.type, range.length, this.arena, fill), children };
  }

  /** Each list has a start and a size of its own, in any order. */
  private listViews(range: ArrayRange<B>, width: number, validity: Address): FlatVector {
    const [starts, sizes] = [this.slots(range, 0, width), this.slots(range, 1, width)];
    const lists = Array.from({ length: range.length }, (_, row) => ({
      start: unsignedAt(starts + row * width, width),
      size: validity === ALL_VALID || unsignedAt(validity + row, 1) ? unsignedAt(sizes + row * width, width) : 0,
    }));
    const filled = lists.filter(({ size }) => size > 0);
    const end = filled.reduce((last, { start, size }) => Math.max(last, start + size), 0);
    const first = filled.reduce((least, { start }) => Math.min(least, start), end);
    return this.lists(range, first, end - first, (slots) => {
      lists.forEach(({ start, size }, row) => uint32.set([size > 0 ? start - first : 0, size], slots / 4 + 2 * row));
    });
  }

  private dictionaryEncoded(range: ArrayRange<B>, indexWidth: number, validity: Address): Vector {
    const { field, type, array, length } = range;
    const values = this.whole({ ...field, dictionary: undefined }, type, array.dictionary ?? []);
    if (values.length === 0 && validity !== ALL_VALID && kernels.countSet(validity, length) === 0) {
      return allNull(type, length, this.arena);
    }
    const rows = this.arena.allocate(4 * length);
    if (
      !kernels.codesFromIndices(this.slots(range, 0, indexWidth), indexWidth, validity, length, values.length, rows)
    ) {
      throw damaged('an index lies outside its dictionary');
    }
    return dictionaryVector(values, { rows, count: length }, { validity, recurring: true });
  }

  /** Run-end encoding: a row belongs to the first run that ends after it. */
  private runs({ field, type, array, start, length }: ArrayRange<B>): Vector {
    const [ends, values] = array.children;
    const { width = 0 } = field.children[0].type;
    const endOf = (run: number): number =>
      unsignedAt(this.loadBytes(ends.buffers[0], run * width, width, this.arena), width);
    let first = 0;
    for (let step = 2 ** 30; step >= 1; step /= 2) {
      if (first + step <= ends.length && endOf(first + step - 1) <= start) first += step;
    }
    const rows = this.arena.allocate(4 * length);
    let runs = 0;
    for (let row = 0; row < length; runs++) {
      const end = Math.min(endOf(first + runs) - start, length);
      if (end <= row) throw damaged('its run ends do not ascend');
      uint32.fill(runs, rows / 4 + row, rows / 4 + end);
      row = end;
    }
    const entries = this.vector({ field: field.children[1], type, array: values, start: first, length: runs });
    return dictionaryVector(flatten(entries, this.arena), { rows, count: length });
  }

  /** All the parts of a dictionary, imported once. */
  private whole(field: ArrowField, type: DataType, parts: readonly ArrowArray<B>[]): FlatVector {
    const known = this.dictionaries.get(parts);
    if (known) return known;
    const importer = new ArrowImporter(this.loadBytes, this.lasting, this.lasting, this.origin);
    const vectors = parts.map((array) => importer.vector({ field, type, array, start: 0, length: array.length }));
    const values =
      vectors.length === 1 ? flatten(vectors[0], this.lasting) : concatVectors(type, vectors, this.lasting);
    this.dictionaries.set(parts, values);
    return values;
  }
}
