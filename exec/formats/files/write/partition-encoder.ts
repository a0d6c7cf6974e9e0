/** Wraps an encoder so that each of its pieces holds the rows of one partition, without the partition's columns. */
import { quoteName } from '../../../../planner/errors.js';
import type { Field, Value } from '../../../../planner/types.js';
import { valueToText } from '../../../functions/values/text.js';
import { uint32 } from '../../../memory/heap.js';
import type { Task } from '../../../task.js';
import { BatchBuilder } from '../../../vector/builder.js';
import { selectBatch } from '../../../vector/select.js';
import { rowReader } from '../../../vector/values.js';
import type { Batch } from '../../../vector/vector.js';
import type { CreateEncoder, Encoder, Encoding, Piece } from '../../format.js';
import { partitionFolder } from '../partition-names.js';

/** Rows are gathered up to this size before they are sorted out, so that pieces are not tiny. */
const BUFFER_BYTES = 2 ** 24;
const BUDGET_SHARE = 1 / 32;

/** A tree with a level for each partition column. Its leaves hold the buffered rows. */
interface Branch {
  readonly branches: Map<Value, Branch>;
  readonly rows: number[];
}

export function dataEncoding({ partitionBy = [], ...encoding }: Encoding): Encoding {
  return { ...encoding, fields: encoding.fields.filter((_, i) => !partitionBy.includes(i)) };
}

export function withPartitioning(createEncoder: CreateEncoder): CreateEncoder {
  return (encoding, task) => {
    const inner = createEncoder(dataEncoding(encoding), task);
    return encoding.partitionBy?.length ? new PartitionEncoder(inner, encoding, task) : inner;
  };
}

function newBranch(): Branch {
  return { branches: new Map(), rows: [] };
}

class PartitionEncoder implements Encoder {
  private readonly keys: readonly number[];
  private readonly keyFields: readonly Field[];
  private readonly buffer: BatchBuilder;
  private root = newBranch();

  constructor(
    private readonly inner: Encoder,
    encoding: Encoding,
    private readonly task: Task,
  ) {
    this.keys = encoding.partitionBy ?? [];
    this.keyFields = this.keys.map((key) => encoding.fields[key]);
    const types = dataEncoding(encoding).fields.map((field) => field.type);
    this.buffer = task.own(new BatchBuilder(types, task.account));
  }

  write({ length, columns }: Batch): readonly Piece[] {
    const readers = this.keys.map((key) => rowReader(columns[key]));
    for (let row = 0; row < length; row++) {
      let branch = this.root;
      for (const read of readers) {
        const value = read(row);
        let next = branch.branches.get(value);
        if (!next) branch.branches.set(value, (next = newBranch()));
        branch = next;
      }
      branch.rows.push(this.buffer.length + row);
    }
    this.buffer.append({ length, columns: columns.filter((_, i) => !this.keys.includes(i)) }, this.task.scratch);
    const limit = Math.min(BUFFER_BYTES, this.task.account.limitBytes * BUDGET_SHARE);
    return this.buffer.byteLength >= limit ? this.flush() : [];
  }

  flush(): readonly Piece[] {
    const pieces = this.encodeBranch(this.root, []);
    this.root = newBranch();
    this.buffer.clear();
    return pieces;
  }

  private encodeBranch({ branches, rows }: Branch, values: readonly Value[]): Piece[] {
    if (rows.length === 0) return [...branches].flatMap(([value, next]) => this.encodeBranch(next, [...values, value]));
    this.task.throwIfCancelled();
    const partition = this.folderOf(values);
    const pieces = [...this.task.recycling(this.encodeRows(rows))].flat().concat(this.inner.flush());
    return pieces.map((piece) => ({ ...piece, partition }));
  }

  private *encodeRows(rows: readonly number[]): Iterable<readonly Piece[]> {
    const { scratch, settings } = this.task;
    for (let start = 0; start < rows.length; start += settings.batchRows) {
      const some = rows.slice(start, start + settings.batchRows);
      const selection = { rows: scratch.allocate(4 * some.length), count: some.length };
      uint32.set(some, selection.rows / 4);
      yield this.inner.write(selectBatch(this.buffer.batch(), selection, scratch));
    }
  }

  private folderOf(values: readonly Value[]): string {
    const texts = this.keyFields.map(({ name, type }, i) => {
      if (values[i] === '') this.task.warn(`As in Spark, an empty ${quoteName(name)} is partitioned as NULL.`);
      return { column: name, text: values[i] === null ? null : valueToText(type, this.task.settings)(values[i]) };
    });
    return partitionFolder(texts);
  }
}
