/** The data pages of one column chunk, in order. Only the current page and the dictionary are in memory. */
import { Arena } from '../../../memory/arena.js';
import { kernels, type Address } from '../../../memory/heap.js';
import type { Task } from '../../../task.js';
import type { FlatVector } from '../../../vector/vector.js';
import { ByteReader } from '../../codecs/byte-reader.js';
import { damaged } from '../../codecs/damage.js';
import type { StreamedReader } from '../../codecs/streamed-reader.js';
import { bitWidth, isDictionaryEncoding, PageEncoding, PageType } from '../spec.js';
import { convertValues } from './convert.js';
import type { ChunkPlace } from './footer.js';
import type { PageFile, StoredPage } from './page-file.js';
import type { PageHeader } from './page-header.js';
import { DictionaryCodes, openValues, startHybrid, type PageValues } from './page-values.js';
import type { LeafColumn } from './schema.js';
import { isWorthStreaming, streamPage } from './streamed-page.js';

/** Stands for levels that are all at their highest. */
export const NO_LEVELS: Address = 0;

export interface DataPage {
  /** The number of levels: values, NULLs and empty lists. */
  readonly entries: number;
  /** A byte for each entry, or NO_LEVELS. */
  readonly repetitions: Address;
  readonly definitions: Address;
  readonly values: PageValues;
  /** Present when the values are codes into it. */
  readonly dictionary?: FlatVector;
}

/** What the readers of one row group share. */
export interface RowGroupContext {
  readonly file: PageFile;
  readonly task: Task;
  /** Lasts until the row group ends. */
  readonly arena: Arena;
}

export class ChunkPages {
  private position: number;
  private readonly pageArena: Arena;
  private stream: StreamedReader | undefined;
  private dictionaryPage: StoredPage | undefined;
  private dictionary: FlatVector | undefined;

  constructor(
    private readonly leaf: LeafColumn,
    private readonly place: ChunkPlace,
    private readonly context: RowGroupContext,
  ) {
    this.position = place.start;
    this.pageArena = new Arena(context.task.account);
  }

  free(): void {
    this.stream?.free();
    this.pageArena.free();
  }

  /** Moves to the next data page, having read only its header. */
  next(): StoredPage {
    for (;;) {
      this.context.task.throwIfCancelled();
      const page = this.context.file.pageAt(this.position, this.place);
      this.position = page.end;
      const { type, values } = page.header;
      if (type === PageType.dictionary) this.dictionaryPage ??= page;
      else if (values > 0) return page;
    }
  }

  /** Decompresses the page, over the one before it. */
  open(page: StoredPage): DataPage {
    const { leaf, pageArena: arena } = this;
    const { header } = page;
    const body = this.bodyOf(page);
    const repetitions = this.readLevels(body, header, 'repetition');
    const definitions = this.readLevels(body, header, 'definition');
    const entries = header.values;
    const count = definitions === NO_LEVELS ? entries : kernels.countLevel(definitions, entries, leaf.defined);
    const encoded = { leaf, body, count, arena };
    const dictionary = isDictionaryEncoding(header.encoding) && count > 0 ? this.loadDictionary() : undefined;
    const values = dictionary ? new DictionaryCodes(encoded, dictionary.length) : openValues(header.encoding, encoded);
    return { entries, repetitions, definitions, values, dictionary };
  }

  private bodyOf(page: StoredPage): ByteReader {
    const { pageArena: arena, context } = this;
    this.stream?.free();
    arena.release();
    this.stream = isWorthStreaming(page) ? streamPage(page, context.file, arena) : undefined;
    if (this.stream) return this.stream;
    const address = arena.allocate(page.header.plainBytes + 8) + this.paddingToAlignValues(page.header);
    return new ByteReader(context.file.load(page, address, context.task.scratch));
  }

  /** Values can be used in place only if they are aligned. Without NULLs, one run of levels comes before them. */
  private paddingToAlignValues(header: PageHeader): number {
    const oneRunBytes = this.leaf.defined === 0 ? 0 : 4 + Math.ceil(bitWidth(2 * header.values) / 7) + 1;
    return -(header.type === PageType.data ? oneRunBytes : header.repetitionBytes + header.definitionBytes) & 7;
  }

  private readLevels(body: ByteReader, header: PageHeader, kind: 'repetition' | 'definition'): Address {
    const isRepetition = kind === 'repetition';
    const highest = isRepetition ? this.leaf.depth : this.leaf.defined;
    const statedBytes = isRepetition ? header.repetitionBytes : header.definitionBytes;
    if (highest === 0) {
      body.skip(statedBytes);
      return NO_LEVELS;
    }
    const count = header.values;
    const width = bitWidth(highest);
    const isV1 = header.type === PageType.data;
    const encoding = isRepetition ? header.repetitionEncoding : header.definitionEncoding;
    if (isV1 && encoding === PageEncoding.bitPacked) {
      const packed = body.take(Math.ceil((count * width) / 8)).address;
      return this.decodeLevels(count, (levels) => kernels.readLegacyLevels(packed, count, width, highest, levels));
    }
    const runs = body.take(isV1 ? body.unsigned(4) : statedBytes);
    const reader = (): Address => startHybrid(runs, width, this.pageArena);
    if (!isRepetition && kernels.startsWithRepeats(reader(), count, highest)) return NO_LEVELS;
    return this.decodeLevels(count, (levels) => kernels.readHybridLevels(reader(), count, highest, levels));
  }

  private decodeLevels(count: number, decode: (levels: Address) => number): Address {
    const levels = this.pageArena.allocate(count);
    if (!decode(levels)) throw damaged('the levels of a page cannot be decoded');
    return levels;
  }

  private loadDictionary(): FlatVector {
    if (this.dictionary) return this.dictionary;
    const { leaf, dictionaryPage: page } = this;
    const { file, arena, task } = this.context;
    if (!page) throw damaged('a page refers to a dictionary that is missing');
    const { values: count, plainBytes } = page.header;
    if (count > 8 * plainBytes) throw damaged('a dictionary is too small for its entries');
    const body = new ByteReader(file.load(page, arena.allocate(plainBytes), task.scratch));
    const stored = openValues(PageEncoding.plain, { leaf, body, count, arena }).read(count, arena);
    return (this.dictionary = convertValues(leaf, stored, count, arena));
  }
}
