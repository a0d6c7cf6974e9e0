/** Stored rows as a table. */
import type { DataType, Field } from '../../../planner/types.js';
import type { Arena } from '../../memory/arena.js';
import { bytes, type Address } from '../../memory/heap.js';
import type { ReadableTable, ScanRequest, Split, SplitContext } from '../format.js';
import { bytesOf, type Chunk, type Image } from './stored-rows.js';

/** The share of the free budget that a scan may fill with its copy of the table. */
const HEAP_SHARE = 1 / 4;

export interface MemorySplit extends Split {
  readonly types: readonly DataType[];
  /** Each image is in the heap, in memory that is shared between threads, or in a file. */
  readonly chunks: readonly { readonly length: number; readonly images: readonly (Address | Image)[] }[];
}

interface Rows {
  readonly fields: readonly Field[];
  readonly rowCount: number;
  readonly chunks: readonly Chunk<Image>[];
}

export function memoryTable(name: string, rows: Rows): ReadableTable {
  const columnBytes = (field: number): number =>
    rows.chunks.reduce((total, { images }) => total + images[field].length, 0);
  return {
    name,
    fields: rows.fields,
    statistics: {
      rows: rows.rowCount,
      // Every image has a fixed overhead, which would make the columns of a tiny table look wide.
      column: (field) => (rows.rowCount > 1000 ? { width: columnBytes(field) / rows.rowCount } : {}),
    },
    split: (request, context) => Promise.resolve(split(rows, request, context)),
  };
}

function split(rows: Rows, { columns }: ScanRequest, { arena, settings }: SplitContext): MemorySplit[] {
  const chunks = rows.chunks.map(({ length, images }) => ({
    length,
    images: columns.map(({ field }) => images[field]),
  }));
  const fitsHeap = chunks.reduce((total, chunk) => total + bytesOf(chunk), 0) <= arena.account.freeBytes * HEAP_SHARE;
  const place = (image: Image): Address | Image => {
    if ('file' in image) return image;
    return fitsHeap ? copyToHeap(image, arena) : sharedCopy(image);
  };
  const types = columns.map(({ field }) => rows.fields[field].type);
  return morselsOf(chunks, settings.morselBytes).map((morsel) => ({
    reader: 'memory',
    bytes: morsel.bytes,
    types,
    chunks: morsel.chunks.map(({ length, images }) => ({ length, images: images.map(place) })),
  }));
}

interface Morsel {
  bytes: number;
  readonly chunks: Chunk<Image>[];
}

function morselsOf(chunks: readonly Chunk<Image>[], morselBytes: number): Morsel[] {
  const morsels: Morsel[] = [];
  for (const chunk of chunks) {
    if ((morsels.at(-1)?.bytes ?? Infinity) >= morselBytes) morsels.push({ bytes: 0, chunks: [] });
    const morsel = morsels[morsels.length - 1];
    morsel.chunks.push(chunk);
    morsel.bytes += Math.max(chunk.length, bytesOf(chunk));
  }
  return morsels;
}

function copyToHeap(image: Uint8Array, arena: Arena): Address {
  const address = arena.allocate(image.length);
  bytes.set(image, address);
  return address;
}

/** Node is slow to collect shared memory, so each image is copied there at most once. */
const sharedCopies = new WeakMap<Uint8Array, Uint8Array>();

function sharedCopy(image: Uint8Array): Uint8Array {
  let copy = sharedCopies.get(image);
  if (!copy) {
    copy = new Uint8Array(new SharedArrayBuffer(image.length));
    copy.set(image);
    sharedCopies.set(image, copy);
  }
  return copy;
}
