/**
 * An image is a batch copied into one run of bytes that needs nothing outside itself, so it can be handed to another
 * thread, written to disk or copied out of the heap. After a header come the columns, each followed by its children:
 *
 *     | home address, rows | length, has NULLs, string bytes | validity | slots | long strings | children … | …
 */
import type { DataType } from '../../planner/types.js';
import { alignUp, SLACK_BYTES, type Arena } from '../memory/arena.js';
import { bytes, kernels, uint32, type Address } from '../memory/heap.js';
import { childrenOf, outOfLineBytes, packLists, writeSlots } from './flatten.js';
import { validityOf } from './masks.js';
import { childTypesOf, storageOf, widthOf } from './storage.js';
import { ALL_VALID, flatVector, type Batch, type FlatBatch, type FlatVector, type Vector } from './vector.js';

const HEADER_BYTES = 16;

/** A batch that has been measured, so that its owner can choose where it goes. */
export interface PendingImage {
  /** With the slack that kernels need. */
  readonly size: number;
  writeTo(address: Address): void;
}

interface Section {
  readonly vector: Vector;
  readonly validity: Address;
  readonly stringBytes: number;
}

export function prepareImage(batch: Batch, scratch: Arena): PendingImage {
  const sections = batch.columns.flatMap((column) => sectionsOf(column, scratch));
  return {
    size: sections.reduce((total, section) => total + sizeOf(section), HEADER_BYTES + SLACK_BYTES),
    writeTo(address) {
      uint32[address >>> 2] = address;
      uint32[(address >>> 2) + 1] = batch.length;
      sections.reduce((at, section) => writeSection(section, at), address + HEADER_BYTES);
    },
  };
}

function sectionsOf(vector: Vector, scratch: Arena): Section[] {
  const storage = storageOf(vector.type);
  if (storage === 'list') {
    const { ranges, validity, elements } = packLists(vector, scratch);
    const packed = flatVector(vector.type, vector.length, ranges);
    return [{ vector: packed, validity, stringBytes: 0 }, ...sectionsOf(elements, scratch)];
  }
  const stringBytes = storage === 'view' ? outOfLineBytes(vector) : 0;
  const fields = childrenOf(vector).flatMap((field) => sectionsOf(field, scratch));
  const validity = validityOf(vector, scratch);
  const hasNulls = validity !== ALL_VALID && kernels.countSet(validity, vector.length) < vector.length;
  return [{ vector, validity: hasNulls ? validity : ALL_VALID, stringBytes }, ...fields];
}

function sizeOf({ vector: { type, length }, validity, stringBytes }: Section): number {
  const validityBytes = validity === ALL_VALID ? 0 : alignUp(length);
  return HEADER_BYTES + validityBytes + alignUp(length * widthOf(type)) + alignUp(stringBytes);
}

function writeSection(section: Section, start: Address): Address {
  const { vector, validity, stringBytes } = section;
  const header = start >>> 2;
  uint32[header] = vector.length;
  uint32[header + 1] = validity === ALL_VALID ? 0 : 1;
  uint32[header + 2] = stringBytes;
  let slots = start + HEADER_BYTES;
  if (validity !== ALL_VALID) {
    kernels.copyBytes(validity, vector.length, slots);
    slots += alignUp(vector.length);
  }
  writeSlots(vector, slots);
  if (stringBytes > 0) kernels.rehomeViews(slots, vector.length, slots + 16 * vector.length);
  return start + sizeOf(section);
}

/** The batch that an image holds, in place. An image that was copied here from elsewhere is mended first. */
export function readImage(address: Address, types: readonly DataType[]): FlatBatch {
  const moved = address - uint32[address >>> 2];
  if (moved !== 0) uint32[address >>> 2] = address;
  let next = address + HEADER_BYTES;
  const take = (size: number): Address => (next += alignUp(size)) - alignUp(size);

  function readSection(type: DataType): FlatVector {
    const header = take(HEADER_BYTES) >>> 2;
    const [length, stringBytes] = [uint32[header], uint32[header + 2]];
    const validity = uint32[header + 1] ? take(length) : ALL_VALID;
    const data = take(length * widthOf(type));
    take(stringBytes);
    if (moved !== 0 && stringBytes > 0) kernels.shiftViews(data, length, moved);
    return flatVector(type, length, data, validity, childTypesOf(type).map(readSection));
  }
  return { length: uint32[(address >>> 2) + 1], columns: types.map(readSection) };
}

/** Copies a batch out of the heap. The format is private to this process: it is not for files that users keep. */
export function exportBatch(batch: Batch, scratch: Arena): Uint8Array {
  const mark = scratch.mark();
  const image = prepareImage(batch, scratch);
  const address = scratch.allocate(image.size);
  image.writeTo(address);
  const copy = new Uint8Array(bytes.buffer, address, image.size).slice();
  scratch.release(mark);
  return copy;
}

export function copyIntoHeap(image: Uint8Array, arena: Arena): Address {
  const address = arena.allocate(image.length);
  bytes.set(image, address);
  return address;
}

export function importBatch(image: Uint8Array, types: readonly DataType[], arena: Arena): FlatBatch {
  return readImage(copyIntoHeap(image, arena), types);
}

/** A copy of the batch that needs nothing outside `arena`. */
export function copyBatch(batch: Batch, arena: Arena, scratch: Arena): FlatBatch {
  const image = prepareImage(batch, scratch);
  const address = arena.allocate(image.size);
  image.writeTo(address);
  return readImage(
    address,
    batch.columns.map((column) => column.type),
  );
}
