/** Some writers make pages of 100 MB. Those are decompressed as their values are read, and never held whole. */
import type { Arena } from '../../../memory/arena.js';
import { kernels } from '../../../memory/heap.js';
import { ByteReader } from '../../codecs/byte-reader.js';
import { separateSnappyBlocks } from '../../codecs/snappy.js';
import { BLOCK_BYTES, blocksFrom, StreamedReader, type NextRoom } from '../../codecs/streamed-reader.js';
import { zstdBlocks } from '../../codecs/zstd.js';
import { Codec, PageEncoding, PageType } from '../spec.js';
import type { PageFile, StoredPage } from './page-file.js';

const LARGEST_WHOLE_PAGE = 2 ** 23;

export function isWorthStreaming({ header, codec }: StoredPage): boolean {
  const hasBlocks = codec === Codec.none || codec === Codec.snappy || codec === Codec.zstd;
  const isOneStream = header.type === PageType.data && header.encoding === PageEncoding.plain;
  return header.plainBytes > LARGEST_WHOLE_PAGE && isOneStream && hasBlocks;
}

/** The caller frees the reader, and keeps `arena` until then. */
export function streamPage(page: StoredPage, file: PageFile, arena: Arena): StreamedReader {
  let position = page.start;
  const stored = blocksFrom(({ address, length: room }) => {
    const length = Math.min(room, page.end - position);
    file.read(position, { address, length });
    position += length;
    return length;
  });

  function* plainBlocks(nextRoom: NextRoom): Iterable<number> {
    const input = new StreamedReader(stored, arena.account);
    let made = 0;
    try {
      for (const length of (page.codec === Codec.zstd ? zstdBlocks : separateSnappyBlocks)(input, nextRoom, arena)) {
        made += length;
        yield length;
      }
    } finally {
      input.free();
    }
    if (made >= page.header.plainBytes) return;
    // The blocks were not separate after all, or they are damaged. Decompressing the whole page settles which.
    const whole = new ByteReader(file.load(page, arena.allocate(page.header.plainBytes), arena));
    whole.skip(made);
    while (!whole.isAtEnd) {
      const { address, length } = whole.take(Math.min(whole.length, BLOCK_BYTES));
      kernels.copyBytes(address, length, nextRoom(0).address);
      yield length;
    }
  }
  return new StreamedReader(page.codec === Codec.none ? stored : plainBlocks, arena.account);
}
