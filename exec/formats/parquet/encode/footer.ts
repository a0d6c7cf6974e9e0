/** The footer of a written file. */
import type { Field } from '../../../../planner/types.js';
import { MAGIC, PageEncoding, PageType, SPARK_SCHEMA_KEY, SPARK_VERSION_KEY } from '../spec.js';
import type { WrittenChunk } from './row-group.js';
import { sparkSchemaJson, writtenSchema, type WrittenLeaf, type WrittenSchema } from './schema.js';
import { binary, i32, i64, list, serialize, serializedStruct, struct, type Thrift } from './thrift.js';

/** parquet-mr ignores the statistics of strings unless it can parse this. */
const CREATED_BY = 'tsql version 0.1.0 (build 0)';
/** Without this key Spark 3 refuses old dates, since it cannot tell which calendar they are in. */
const SPARK_VERSION = [SPARK_VERSION_KEY, '4.1.0'];

export class FooterBuilder {
  private readonly schema: WrittenSchema;
  private readonly rowGroups: Uint8Array[] = [];
  private position = MAGIC.length;
  private rows = 0;

  constructor(
    private readonly fields: readonly Field[],
    private readonly codec: number,
  ) {
    this.schema = writtenSchema(fields);
  }

  /** Row groups follow one another from the start of the file. */
  addRowGroup(rows: number, chunks: readonly WrittenChunk[]): void {
    const total = (size: 'plainBytes' | 'storedBytes'): number => chunks.reduce((sum, chunk) => sum + chunk[size], 0);
    const group = struct({
      1: list(chunks.map((chunk, i) => this.columnChunk(chunk, this.schema.leaves[i]))),
      2: i64(total('plainBytes')),
      3: i64(rows),
      5: i64(this.position),
      6: i64(total('storedBytes')),
    });
    this.rowGroups.push(serialize(group));
    this.position += total('storedBytes');
    this.rows += rows;
  }

  finish(): Uint8Array[] {
    const metadata = [SPARK_VERSION, [SPARK_SCHEMA_KEY, sparkSchemaJson(this.fields)]];
    const footer = serialize(
      struct({
        1: i32(1),
        2: list(this.schema.elements),
        3: i64(this.rows),
        4: list(this.rowGroups.map(serializedStruct)),
        5: list(metadata.map(([key, value]) => struct({ 1: binary(key), 2: binary(value) }))),
        6: binary(CREATED_BY),
        7: list(this.schema.leaves.map(() => struct({ 1: struct() }))),
      }),
    );
    const tail = Buffer.alloc(4 + MAGIC.length);
    tail.write(MAGIC, tail.writeUInt32LE(footer.length));
    return [footer, tail];
  }

  private columnChunk(chunk: WrittenChunk, { path, physical }: WrittenLeaf): Thrift {
    const { dictionarySize, contentBytes, bounds } = chunk;
    const encoding = i32(dictionarySize ? PageEncoding.plainDictionary : PageEncoding.plain);
    const pages = (type: number, count: number): Thrift => struct({ 1: i32(type), 2: encoding, 3: i32(count) });
    const metadata = struct({
      1: i32(physical),
      2: list([encoding, i32(PageEncoding.hybrid)]),
      3: list(path.map(binary)),
      4: i32(this.codec),
      5: i64(chunk.entries),
      6: i64(chunk.plainBytes),
      7: i64(chunk.storedBytes),
      9: i64(this.position + chunk.dataStart),
      11: dictionarySize ? i64(this.position + chunk.start) : undefined,
      12: struct({
        3: i64(chunk.nulls),
        4: dictionarySize ? i64(dictionarySize) : undefined,
        5: bounds && binary(bounds.max),
        6: bounds && binary(bounds.min),
      }),
      13: list([...(dictionarySize ? [pages(PageType.dictionary, 1)] : []), pages(PageType.data, chunk.dataPages)]),
      16: contentBytes === undefined ? undefined : struct({ 1: i64(contentBytes) }),
    });
    return struct({ 2: i64(0), 3: metadata });
  }
}
