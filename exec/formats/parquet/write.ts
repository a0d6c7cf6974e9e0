/**
 * Writes Parquet. Workers encode whole row groups. Rows too few to be worth a group of their own go to the framer as
 * they are, which collects them across morsels, so that a selective query does not leave a file of tiny groups.
 */
import { TsqlError } from '../../../planner/errors.js';
import type { Settings } from '../../../planner/settings.js';
import { withLocalTask, type Task } from '../../task.js';
import { BatchBuilder } from '../../vector/builder.js';
import { exportBatch, importBatch } from '../../vector/image.js';
import type { Batch, FlatBatch } from '../../vector/vector.js';
import { CollectingEncoder } from '../columnar/collecting-encoder.js';
import type { Encoder, Encoding, Framer, Piece } from '../format.js';
import { checkWritingOptions } from '../text/frame.js';
import { FooterBuilder } from './encode/footer.js';
import { encodeRowGroup, type WrittenChunk } from './encode/row-group.js';
import { Codec, MAGIC, OPTION_NAMES } from './spec.js';

const GROUP = { rows: 2 ** 17, bytes: 2 ** 26 };
/** A worker passes on rows unencoded when they are below both of these. */
const SMALL_PIECE = { rows: 2 ** 14, bytes: 2 ** 20 };
const MOST_COLLECTED_BYTES = { inFile: 2 ** 22, inAllFiles: 2 ** 26 };

/** A partitioned write has a framer for each file, all made from one encoding. They share the room to collect in. */
const fileCounts = new WeakMap<Encoding, number>();

const CODECS = new Map<string, number>([
  ['snappy', Codec.snappy],
  ['gzip', Codec.gzip],
  ['none', Codec.none],
  ['uncompressed', Codec.none],
]);

function codecOf({ options }: Encoding, { conf }: Settings): number {
  const name = options.get('compression') ?? conf['spark.sql.parquet.compression.codec'] ?? 'snappy';
  const codec = CODECS.get(name.toLowerCase());
  if (codec !== undefined) return codec;
  throw new TsqlError('CODEC_NOT_AVAILABLE.WITH_AVAILABLE_CODECS_SUGGESTION', {
    message: `tsql cannot write Parquet with the compression '${name}'.`,
    hint: 'Use snappy, gzip or none.',
  });
}

export function createEncoder(encoding: Encoding, task: Task): Encoder {
  const codec = codecOf(encoding, task.settings);
  return new CollectingEncoder(encoding.fields, GROUP, task, (batch: FlatBatch, size: number): Piece => {
    const rows = batch.length;
    if (rows < SMALL_PIECE.rows && size < SMALL_PIECE.bytes) return { bytes: unencoded(batch, task), rows };
    const { bytes, chunks } = encodeRowGroup(batch, codec, task);
    return { bytes, rows, note: chunks };
  });
}

const unencoded = (batch: Batch, { scratch }: Task): Piece['bytes'] => exportBatch(batch, scratch) as Piece['bytes'];

export function createFramer(encoding: Encoding, settings: Settings): Framer {
  checkWritingOptions(encoding, OPTION_NAMES);
  fileCounts.set(encoding, (fileCounts.get(encoding) ?? 0) + 1);
  return new ParquetFramer(encoding, settings);
}

class ParquetFramer implements Framer {
  private readonly codec: number;
  private readonly footer: FooterBuilder;
  private readonly collected: Uint8Array[] = [];
  private collectedBytes = 0;

  constructor(
    private readonly encoding: Encoding,
    private readonly settings: Settings,
  ) {
    this.codec = codecOf(encoding, settings);
    this.footer = new FooterBuilder(encoding.fields, this.codec);
  }

  start(): Uint8Array[] {
    return [Buffer.from(MAGIC)];
  }

  add({ bytes, rows, note }: Piece): Uint8Array[] {
    if (note) {
      const earlier = this.encodeCollected();
      this.footer.addRowGroup(rows, note as readonly WrittenChunk[]);
      return [...earlier, bytes];
    }
    this.collected.push(bytes);
    this.collectedBytes += bytes.length;
    const share = MOST_COLLECTED_BYTES.inAllFiles / (fileCounts.get(this.encoding) ?? 1);
    return this.collectedBytes >= Math.min(share, MOST_COLLECTED_BYTES.inFile) ? this.encodeCollected() : [];
  }

  finish(): Uint8Array[] {
    return [...this.encodeCollected(), ...this.footer.finish()];
  }

  private encodeCollected(): Uint8Array[] {
    if (this.collected.length === 0) return [];
    const types = this.encoding.fields.map(({ type }) => type);
    this.collectedBytes = 0;
    return withLocalTask(this.settings, (task) => {
      const rows = task.own(new BatchBuilder(types, task.account));
      for (const image of task.recycling(this.collected.splice(0))) {
        rows.append(importBatch(image, types, task.scratch), task.scratch);
      }
      const { bytes, chunks } = encodeRowGroup(rows.batch(), this.codec, task);
      this.footer.addRowGroup(rows.length, chunks);
      return [bytes];
    });
  }
}
