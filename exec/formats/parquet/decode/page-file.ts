/** Fetches pages from an open file, and decompresses them. */
import { closeSync, openSync, readSync } from 'node:fs';
import { limitExceeded, notImplemented } from '../../../../planner/errors.js';
import type { Arena } from '../../../memory/arena.js';
import { bytesAt, kernels, type Address } from '../../../memory/heap.js';
import type { Extent } from '../../codecs/byte-reader.js';
import { damaged } from '../../codecs/damage.js';
import { decompressAnyLz4, decompressLz4Block } from '../../codecs/lz4.js';
import { decompressSnappy } from '../../codecs/snappy.js';
import { decompressBrotli, decompressGzip } from '../../codecs/zlib.js';
import { decompressZstd } from '../../codecs/zstd.js';
import { Codec, MAX_PAGE_BYTES, MAX_PAGE_VALUES } from '../spec.js';
import type { ChunkPlace } from './footer.js';
import { decodePageHeader, type PageHeader } from './page-header.js';

export interface StoredPage {
  readonly header: PageHeader;
  readonly codec: number;
  /** Where its body starts and ends in the file. */
  readonly start: number;
  readonly end: number;
}

const USUAL_HEADER_BYTES = 256;
const MAX_HEADER_BYTES = 2 ** 24;

const DECOMPRESSORS: Readonly<Record<number, (input: Extent, output: Extent, arena: Arena) => void>> = {
  [Codec.snappy]: decompressSnappy,
  [Codec.gzip]: decompressGzip,
  [Codec.brotli]: decompressBrotli,
  [Codec.lz4]: decompressAnyLz4,
  [Codec.zstd]: decompressZstd,
  [Codec.lz4Raw]: decompressLz4Block,
};

export function checkPageSize(bytes: number, values: number): void {
  if (bytes <= MAX_PAGE_BYTES && values <= MAX_PAGE_VALUES) return;
  const limit = bytes > MAX_PAGE_BYTES ? `${MAX_PAGE_BYTES / 2 ** 20} MB` : `${MAX_PAGE_VALUES} values`;
  throw limitExceeded({ message: `A page holds more than ${limit}.`, hint: 'Write the file with smaller pages.' });
}

export class PageFile {
  private readonly descriptor: number;
  private headerBuffer = Buffer.allocUnsafe(USUAL_HEADER_BYTES);

  constructor(path: string) {
    this.descriptor = openSync(path, 'r');
  }

  close(): void {
    closeSync(this.descriptor);
  }

  /** Reads only the header of the page at `position`. */
  pageAt(position: number, { end, codec }: ChunkPlace): StoredPage {
    for (let wanted = USUAL_HEADER_BYTES; ; wanted *= 16) {
      if (wanted > this.headerBuffer.length) this.headerBuffer = Buffer.allocUnsafe(wanted);
      const length = readSync(this.descriptor, this.headerBuffer, 0, Math.min(wanted, end - position), position);
      const header = decodePageHeader(this.headerBuffer, length);
      if (!header && length === wanted && wanted < MAX_HEADER_BYTES) continue;
      const start = position + (header?.headerBytes ?? 0);
      if (!header || start + header.storedBytes > end) throw damaged('a page runs past the end of its column');
      checkPageSize(Math.max(header.plainBytes, header.storedBytes), header.values);
      return { header, codec, start, end: start + header.storedBytes };
    }
  }

  /** Puts the page's plain bytes at `address`. */
  load({ header, codec, start }: StoredPage, address: Address, scratch: Arena): Extent {
    const { storedBytes, plainBytes } = header;
    if (codec === Codec.none || !header.isCompressed) {
      if (storedBytes !== plainBytes) throw damaged("an uncompressed page's two sizes differ");
      this.read(start, { address, length: plainBytes });
      return { address, length: plainBytes };
    }
    const decompress = DECOMPRESSORS[codec];
    if (!decompress) throw notImplemented(`the Parquet codec ${codec === Codec.lzo ? 'LZO' : `number ${codec}`}`);
    const levelBytes = header.repetitionBytes + header.definitionBytes;
    if (levelBytes > Math.min(storedBytes, plainBytes)) throw damaged('a page is smaller than its levels');

    const mark = scratch.mark();
    const stored = scratch.allocate(storedBytes);
    this.read(start, { address: stored, length: storedBytes });
    kernels.copyBytes(stored, levelBytes, address);
    if (plainBytes > levelBytes) {
      const input = { address: stored + levelBytes, length: storedBytes - levelBytes };
      decompress(input, { address: address + levelBytes, length: plainBytes - levelBytes }, scratch);
    }
    scratch.release(mark);
    return { address, length: plainBytes };
  }

  read(position: number, { address, length }: Extent): void {
    const got = readSync(this.descriptor, bytesAt(address, length), 0, length, position);
    if (got !== length) throw damaged('it ends in the middle of a page');
  }
}
