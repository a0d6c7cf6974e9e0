/** Decodes page headers. */
import { PageType } from '../spec.js';
import { badThrift, countIn, ThriftScanner } from './thrift-scanner.js';

export interface PageHeader {
  readonly type: number;
  readonly headerBytes: number;
  readonly storedBytes: number;
  readonly plainBytes: number;
  /** With the NULLs, and with an entry for every empty list. */
  readonly values: number;
  readonly encoding: number;
  /** Version 1 names the encodings of its levels. */
  readonly definitionEncoding: number;
  readonly repetitionEncoding: number;
  /** Version 2 gives their sizes, and leaves them uncompressed. */
  readonly definitionBytes: number;
  readonly repetitionBytes: number;
  readonly isCompressed: boolean;
}

/** The field of a header that has the details of each type of page. */
const DETAILS: Readonly<Record<number, number>> = {
  [PageType.data]: 5,
  [PageType.dictionary]: 7,
  [PageType.dataV2]: 8,
};

/** Undefined when the header is longer than the `length` bytes given. */
export function decodePageHeader(input: Uint8Array, length: number): PageHeader | undefined {
  const scanner = new ThriftScanner(input, length);
  const header = scanner.struct();
  if (scanner.position > length) return undefined;
  const type = countIn(header, 1);
  const details = type in DETAILS ? header[DETAILS[type]] : [];
  if (!Array.isArray(details)) throw badThrift();
  const isV2 = type === PageType.dataV2;
  return {
    type,
    headerBytes: scanner.position,
    plainBytes: countIn(header, 2),
    storedBytes: countIn(header, 3),
    values: countIn(details, 1),
    encoding: countIn(details, isV2 ? 4 : 2),
    definitionEncoding: countIn(details, 3),
    repetitionEncoding: countIn(details, 4),
    definitionBytes: isV2 ? countIn(details, 5) : 0,
    repetitionBytes: isV2 ? countIn(details, 6) : 0,
    isCompressed: !isV2 || details[7] !== 0,
  };
}
