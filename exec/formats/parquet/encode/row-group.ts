/**
 * Encodes rows as one row group. Pages are version 1 and dictionaries are PLAIN_DICTIONARY, since every reader
 * knows those.
 */
import { limitExceeded } from '../../../../planner/errors.js';
import type { Arena } from '../../../memory/arena.js';
import { Growable } from '../../../memory/growable.js';
import { bytes, kernels, type Address } from '../../../memory/heap.js';
import type { Task } from '../../../task.js';
import { sliceFlat } from '../../../vector/select.js';
import { storageOf } from '../../../vector/storage.js';
import type { FlatBatch, FlatVector } from '../../../vector/vector.js';
import type { Extent } from '../../codecs/byte-reader.js';
import { compressSnappy } from '../../codecs/snappy.js';
import { compressGzip } from '../../codecs/zlib.js';
import { bitWidth, Codec, MAX_PAGE_BYTES, PageEncoding, PageType } from '../spec.js';
import { shred, type ShreddedLeaf } from './shred.js';
import { i32, serialize, struct, type Thrift } from './thrift.js';
import { boundsOf, dictionaryOf, plainSize, writePlain, type Dictionary, type StoredBounds } from './values.js';

/** What the footer needs to know of a chunk. Positions count from the start of the row group. */
export interface WrittenChunk {
  readonly start: number;
  readonly dataStart: number;
  readonly storedBytes: number;
  readonly plainBytes: number;
  readonly entries: number;
  readonly nulls: number;
  readonly dataPages: number;
  readonly dictionarySize?: number;
  /** The total length of the byte arrays. */
  readonly contentBytes?: number;
  readonly bounds?: StoredBounds;
}

export interface WrittenRowGroup {
  readonly bytes: Uint8Array<ArrayBuffer>;
  readonly chunks: readonly WrittenChunk[];
}

/** A page of this size stays in a reader's cache from being decompressed to being used. */
const PAGE_BYTES = 2 ** 18;
/** What the length of a page's levels, a code's width, and the headers and padding of the last runs may add. */
const HYBRID_OVERHEAD = 80;

export function encodeRowGroup(batch: FlatBatch, codec: number, task: Task): WrittenRowGroup {
  const { scratch } = task;
  const output = new Growable(task.account);
  const writer = new PageWriter(output, codec, scratch);
  const chunks: WrittenChunk[] = [];
  try {
    for (const column of batch.columns) {
      task.throwIfCancelled();
      const mark = scratch.mark();
      for (const leaf of shred(column, scratch)) chunks.push(writer.writeChunk(leaf, batch.length));
      scratch.release(mark);
    }
    return { bytes: new Uint8Array(bytes.buffer, output.address, writer.length).slice(), chunks };
  } finally {
    output.free();
  }
}

/** The part of a leaf that goes into one page. */
interface PageRange {
  readonly firstEntry: number;
  readonly entries: number;
  readonly firstValue: number;
  readonly values: number;
}

/** Pages begin at the start of a row. */
function* pageRanges(leaf: ShreddedLeaf, rowsPerPage: number): Iterable<PageRange> {
  for (let firstEntry = 0, firstValue = 0; firstEntry < leaf.entries;) {
    const left = leaf.entries - firstEntry;
    const entries =
      leaf.depth > 0
        ? kernels.entriesBeforeRow(leaf.repetitions + firstEntry, left, rowsPerPage)
        : Math.min(left, rowsPerPage);
    const values = kernels.countLevel(leaf.definitions + firstEntry, entries, leaf.defined);
    yield { firstEntry, entries, firstValue, values };
    firstEntry += entries;
    firstValue += values;
  }
}

class PageWriter {
  length = 0;
  private plainLength = 0;

  constructor(
    private readonly output: Growable,
    private readonly codec: number,
    private readonly scratch: Arena,
  ) {}

  writeChunk(leaf: ShreddedLeaf, rows: number): WrittenChunk {
    const { values, entries } = leaf;
    const [start, plainStart] = [this.length, this.plainLength];
    const dictionary = dictionaryOf(values, this.scratch);
    if (dictionary) this.writeDictionaryPage(dictionary.entries);
    const dataStart = this.length;
    const size = plainSize(values);
    const pages = Math.ceil(Math.max(entries, dictionary ? 2 * values.length : size) / PAGE_BYTES);
    const ranges = [...pageRanges(leaf, Math.ceil(rows / pages))];
    for (const range of ranges) this.writeDataPage(leaf, range, dictionary);
    return {
      start,
      dataStart,
      storedBytes: this.length - start,
      plainBytes: this.plainLength - plainStart,
      entries,
      nulls: entries - values.length,
      dataPages: ranges.length,
      dictionarySize: dictionary?.entries.length,
      contentBytes: storageOf(values.type) === 'view' ? size - 4 * values.length : undefined,
      bounds: boundsOf(dictionary?.entries ?? values, this.scratch),
    };
  }

  private writeDictionaryPage(entries: FlatVector): void {
    const length = plainSize(entries);
    const address = this.scratch.allocate(length);
    writePlain(entries, address);
    const details = struct({ 1: i32(entries.length), 2: i32(PageEncoding.plainDictionary) });
    this.writePage({ address, length }, { 1: i32(PageType.dictionary), 7: details });
  }

  private writeDataPage(leaf: ShreddedLeaf, range: PageRange, dictionary: Dictionary | undefined): void {
    const { firstEntry, entries, firstValue } = range;
    const mark = this.scratch.mark();
    const values = sliceFlat(leaf.values, firstValue, range.values);
    const valueBytes = dictionary ? 4 * values.length : plainSize(values);
    if (valueBytes > MAX_PAGE_BYTES) throw limitExceeded({ message: 'A row is too large for a Parquet page.' });
    // A byte of levels can grow a little when it is packed, by the headers of its runs.
    const address = this.scratch.allocate(3 * entries + valueBytes + 3 * HYBRID_OVERHEAD);
    let at = address;
    if (leaf.depth > 0) at = writeLevels({ address: leaf.repetitions + firstEntry, length: entries }, leaf.depth, at);
    at = writeLevels({ address: leaf.definitions + firstEntry, length: entries }, leaf.defined, at);
    if (dictionary) {
      const width = Math.max(1, bitWidth(dictionary.entries.length - 1));
      bytes[at++] = width;
      at += kernels.writeHybrid(dictionary.codes + 4 * firstValue, 4, values.length, width, at);
    } else {
      writePlain(values, at);
      at += valueBytes;
    }
    const encoding = dictionary ? PageEncoding.plainDictionary : PageEncoding.plain;
    const levels = i32(PageEncoding.hybrid);
    const details = struct({ 1: i32(entries), 2: i32(encoding), 3: levels, 4: levels });
    this.writePage({ address, length: at - address }, { 1: i32(PageType.data), 5: details });
    this.scratch.release(mark);
  }

  private writePage(plain: Extent, fields: Record<number, Thrift>): void {
    const compress = this.codec === Codec.gzip ? compressGzip : compressSnappy;
    const stored = this.codec === Codec.none ? plain : compress(plain, this.scratch);
    const header = serialize(struct({ ...fields, 2: i32(plain.length), 3: i32(stored.length) }));
    const at = this.output.reserve(this.length + header.length + stored.length, this.length) + this.length;
    bytes.set(header, at);
    kernels.copyBytes(stored.address, stored.length, at + header.length);
    this.length += header.length + stored.length;
    this.plainLength += header.length + plain.length;
  }
}

/** Returns the address after them. */
function writeLevels(levels: Extent, highest: number, out: Address): Address {
  const length = kernels.writeHybrid(levels.address, 1, levels.length, bitWidth(highest), out + 4);
  return bytes.writeUInt32LE(length, out) + length;
}
