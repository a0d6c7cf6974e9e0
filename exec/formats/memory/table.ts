/** Stored rows as a table. */
import type { DataType, Field } from '../../../planner/types.js';
import type { Arena } from '../../memory/arena.js';
import type { Address } from '../../memory/heap.js';
import { copyIntoHeap } from '../../vector/image.js';
import type { ReadableTable, ScanRequest, Split, SplitContext } from '../format.js';
import { flatBytesOf, mapImages, readVector, type Chunk, type Image } from './chunk.js';

/** The share of the free budget that a scan may fill with its copy of the table. */
const HEAP_SHARE = 1 / 4;
/** Work on a dictionary is done anew for each morsel, so a large table has larger ones. */
const MOST_MORSEL_GROWTH = 4;
const MORSELS_PER_THREAD = 32;

export interface MemorySplit extends Split {
  readonly types: readonly DataType[];
  /** Each image is in the heap, in memory that is shared between threads, or in a file. */
  readonly chunks: readonly Chunk<Address | Image>[];
}

interface Rows {
  readonly fields: readonly Field[];
  readonly rowCount: number;
  readonly chunks: readonly Chunk<Image>[];
}

export function memoryTable(name: string, rows: Rows): ReadableTable {
  const columnBytes = (field: number): number =>
    rows.chunks.reduce((total, { columns }) => total + columns[field].flatBytes, 0);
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

function split(rows: Rows, { columns }: ScanRequest, { arena, settings, threads }: SplitContext): MemorySplit[] {
  const types = columns.map(({ field }) => rows.fields[field].type);
  const chunks = rows.chunks.map((chunk) => ({
    length: chunk.length,
    columns: columns.map(({ field }) => chunk.columns[field]),
  }));
  const images = imagesOf(chunks, types);
  const fitsHeap = privateBytes(images.keys()) <= arena.account.freeBytes * HEAP_SHARE;
  const places = new Map<Image, Address | Image>();
  for (const [image, dictionaryType] of images) {
    if (!isPrivate(image)) places.set(image, image);
    else places.set(image, fitsHeap ? placeInHeap(image, dictionaryType, arena) : sharedCopy(image));
  }
  const share = chunks.reduce((total, chunk) => total + flatBytesOf(chunk), 0) / (MORSELS_PER_THREAD * (threads || 1));
  const morselBytes = Math.min(Math.max(share, settings.morselBytes), MOST_MORSEL_GROWTH * settings.morselBytes);
  return morselsOf(chunks, morselBytes).map((morsel) => ({
    reader: 'memory',
    standsAlone: true,
    bytes: morsel.bytes,
    types,
    chunks: morsel.chunks.map((chunk) => mapImages(chunk, (image) => places.get(image)!)),
  }));
}

/** Each image once. A dictionary's comes with its type. */
function imagesOf(chunks: readonly Chunk<Image>[], types: readonly DataType[]): Map<Image, DataType | undefined> {
  const images = new Map<Image, DataType | undefined>();
  for (const { columns } of chunks) {
    columns.forEach(({ image, dictionary }, i) => {
      images.set(image, undefined);
      if (dictionary) images.set(dictionary, types[i]);
    });
  }
  return images;
}

/** Any thread can read the others where they are. */
function isPrivate(image: Image): image is Uint8Array<ArrayBuffer> {
  return 'buffer' in image && image.buffer instanceof ArrayBuffer;
}

function privateBytes(images: Iterable<Image>): number {
  let bytes = 0;
  for (const image of images) if (isPrivate(image)) bytes += image.length;
  return bytes;
}

/** The first reading of an image mends it. For a dictionary that is done here, since threads share it. */
function placeInHeap(image: Uint8Array, dictionaryType: DataType | undefined, arena: Arena): Address {
  const address = copyIntoHeap(image, arena);
  if (dictionaryType) readVector(address, dictionaryType);
  return address;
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
    morsel.bytes += Math.max(chunk.length, flatBytesOf(chunk));
  }
  return morsels;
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
