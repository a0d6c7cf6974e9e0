/** Readers of the values in a page. Every encoding comes down to one of three. */
import { notImplemented } from '../../../../planner/errors.js';
import type { Arena } from '../../../memory/arena.js';
import { kernels, type Address } from '../../../memory/heap.js';
import { ByteReader, type Extent } from '../../codecs/byte-reader.js';
import { damaged } from '../../codecs/damage.js';
import { checkUtf8 } from '../../columnar/stored-values.js';
import { PageEncoding, Physical } from '../spec.js';
import { checkPageSize } from './page-file.js';
import type { LeafColumn } from './schema.js';

export interface PageValues {
  /** The address of the next `count` values, which may be in the page itself. */
  read(count: number, arena: Arena): Address;
  skip(count: number): void;
}

/** The values of a page, still encoded, and the arena that lasts as long as the page. */
export interface EncodedValues {
  readonly leaf: LeafColumn;
  readonly body: ByteReader;
  readonly count: number;
  readonly arena: Arena;
}

const HYBRID_STATE_BYTES = 96;

export function startHybrid({ address, length }: Extent, width: number, arena: Arena): Address {
  const state = arena.allocate(HYBRID_STATE_BYTES);
  kernels.startHybridReader(state, address, length, width);
  return state;
}

class FixedWidthValues implements PageValues {
  constructor(
    private readonly body: ByteReader,
    private readonly width: number,
  ) {}

  read(count: number): Address {
    return this.body.take(count * this.width).address;
  }

  skip(count: number): void {
    this.body.skip(count * this.width);
  }
}

/** A streamed page holds all the values that are passed in one step. */
const VALUES_PER_SKIP = 256;

class PlainByteArrays implements PageValues {
  constructor(
    private readonly body: ByteReader,
    private readonly leaf: LeafColumn,
  ) {}

  read(count: number, arena: Arena): Address {
    const views = arena.allocate(16 * count);
    const { address, length } = this.take((start, atHand) => kernels.readPlainViews(start, atHand, count, views));
    // Lengths under 128 look like ASCII too, so one pass over the page clears most text.
    if (isText(this.leaf) && !kernels.isAsciiSpan(address, length)) checkUtf8(views, count);
    return views;
  }

  skip(count: number): void {
    for (let left = count; left > 0; left -= VALUES_PER_SKIP) {
      this.take((start, atHand) => kernels.skipPlainViews(start, atHand, Math.min(left, VALUES_PER_SKIP)));
    }
  }

  /** `measure` gives the size of the values, or a negative number if the bytes at hand do not hold them all. */
  private take(measure: (start: Address, atHand: number) => number): Extent {
    const { body } = this;
    let length = measure(body.address, body.length);
    for (let hasMore = true; length < 0 && hasMore; length = measure(body.address, body.length)) {
      hasMore = body.fill(2 * body.length + 1);
    }
    return body.take(length);
  }
}

export class DictionaryCodes implements PageValues {
  private readonly state: Address;

  constructor(
    { body, arena }: EncodedValues,
    private readonly entries: number,
  ) {
    const width = body.isAtEnd ? 0 : body.unsigned(1);
    if (width > 32) throw damaged('dictionary codes are wider than 32 bits');
    this.state = startHybrid(body, width, arena);
  }

  read(count: number, arena: Arena): Address {
    const codes = arena.allocate(4 * count);
    if (!kernels.readHybridCodes(this.state, count, this.entries, codes)) throw damaged('a dictionary code is invalid');
    return codes;
  }

  skip(count: number): void {
    if (!kernels.skipHybridValues(this.state, count)) throw damaged('a page has too few dictionary codes');
  }
}

const isText = (leaf: LeafColumn): boolean => leaf.type.kind === 'string' && leaf.conversion === 'none';

/** For every encoding but the dictionary's. */
export function openValues(encoding: number, values: EncodedValues): PageValues {
  const { leaf, body, count } = values;
  const isByteArray = leaf.physical === Physical.bytes;
  if (count === 0 || (encoding === PageEncoding.plain && leaf.physical !== Physical.boolean)) {
    return isByteArray ? new PlainByteArrays(body, leaf) : new FixedWidthValues(body, leaf.width);
  }
  if (isByteArray && encoding === PageEncoding.deltaBytes)
    return new PlainByteArrays(new ByteReader(joinPrefixes(values)), leaf);
  const decoded = { address: decodeAll(encoding, values), length: count * leaf.width };
  return new FixedWidthValues(new ByteReader(decoded), leaf.width);
}

/** Gives all the values of the page, `leaf.width` bytes each. */
function decodeAll(encoding: number, values: EncodedValues): Address {
  const { leaf, body, count, arena } = values;
  const { physical, width } = leaf;
  if (physical === Physical.boolean) return decodeBooleans(encoding, values);
  if (encoding === PageEncoding.deltaIntegers && (physical === Physical.int32 || physical === Physical.int64)) {
    return decodeDeltas(values, width);
  }
  if (encoding === PageEncoding.deltaLengths && physical === Physical.bytes) return viewsAfterLengths(values);
  if (encoding === PageEncoding.deltaBytes && physical === Physical.fixed) return joinPrefixes(values).address;
  if (encoding === PageEncoding.byteStreamSplit && physical !== Physical.bytes) {
    const streams = body.take(count * width).address;
    const joined = arena.allocate(count * width);
    kernels.joinByteStreams(streams, count, width, joined);
    return joined;
  }
  throw unknownEncoding(encoding);
}

function unknownEncoding(encoding: number): Error {
  return notImplemented(`Parquet's encoding number ${encoding} for a column of this type`);
}

function decodeBooleans(encoding: number, { body, count, arena }: EncodedValues): Address {
  const mask = arena.allocate(count);
  if (encoding === PageEncoding.plain) {
    kernels.bitsToMask(body.take(Math.ceil(count / 8)).address, 0, count, mask);
  } else if (encoding === PageEncoding.hybrid) {
    const runs = startHybrid(body.take(body.unsigned(4)), 1, arena);
    if (!kernels.readHybridLevels(runs, count, 1, mask)) throw damaged('its booleans cannot be decoded');
  } else {
    throw unknownEncoding(encoding);
  }
  return mask;
}

function decodeDeltas({ body, count, arena }: EncodedValues, width: number): Address {
  const integers = arena.allocate(count * width);
  const length = kernels.decodeDeltaIntegers(body.address, body.length, count, width, integers);
  if (length < 0) throw damaged('its deltas cannot be decoded');
  body.skip(length);
  return integers;
}

function viewsAfterLengths(values: EncodedValues): Address {
  const { leaf, body, count, arena } = values;
  const lengths = decodeDeltas(values, 4);
  const views = arena.allocate(16 * count);
  kernels.viewsFromLengths(lengths, count, body.take(kernels.sumParquetLengths(lengths, count)).address, views);
  if (isText(leaf)) checkUtf8(views, count);
  return views;
}

/** Gives the bytes that PLAIN would have had. */
function joinPrefixes(values: EncodedValues): Extent {
  const { leaf, body, count, arena } = values;
  const prefixLengths = decodeDeltas(values, 4);
  const suffixLengths = decodeDeltas(values, 4);
  const suffixes = body.take(kernels.sumParquetLengths(suffixLengths, count));
  const fixedLength = leaf.physical === Physical.fixed ? leaf.width : 0;
  const length = kernels.sumParquetLengths(prefixLengths, count) + suffixes.length + (fixedLength ? 0 : 4 * count);
  checkPageSize(length, count);
  const address = arena.allocate(length);
  if (!kernels.joinPrefixesAndSuffixes(prefixLengths, suffixLengths, suffixes.address, count, fixedLength, address)) {
    throw damaged('a prefix is longer than the value before it');
  }
  return { address, length };
}
