/** Sends rows that were read here to Spark, as Arrow. */
import { endOfStream, schemaMessage } from '../../exec/formats/arrow/encode/messages.js';
import { limitExceeded } from '../../planner/errors.js';
import { formatBytes } from '../../planner/physical/stages.js';
import { printIdentifier, printType } from '../../planner/sql/print.js';
import {
  arrayType,
  DAY_TIME_INTERVAL,
  mapType,
  sameType,
  structType,
  YEAR_MONTH_INTERVAL,
  type DataType,
} from '../../planner/types.js';
import type { Runnable } from '../execution.js';
import { withoutRows } from './cluster-table.js';
import type { Relation } from './connect/messages.js';
import { schemaText, type DeclaredField } from './connect/types.js';
import { INPUT, over } from './files/reading.js';
import type { Link } from './link.js';

/** Fewer bytes than this travel inside the query. */
const INLINE_BYTES = 2 ** 16;
/** Chunks are gathered into requests of about this size. */
const REQUEST_BYTES = 2 ** 21;

/** The uploads of one query, which share the limit. */
export class Uploads {
  private bytes = 0;

  constructor(private readonly link: Link) {}

  async send(name: string, query: Runnable, declared: readonly DeclaredField[] = query.fields): Promise<Relation> {
    const stored = declared.map((field) => ({ ...field, type: withAllUnits(field.type) }));
    const relation = await this.sendAs(name, query, stored);
    const isExact = (i: number): boolean => sameType(stored[i].type, declared[i].type);
    if (stored.every((_, i) => isExact(i))) return relation;
    const items = declared.map(({ name, type }, i) => {
      const column = printIdentifier(name);
      return isExact(i) ? column : `CAST(${column} AS ${printType(type)}) AS ${column}`;
    });
    return over(relation, `SELECT ${items.join(', ')} FROM ${INPUT}`);
  }

  private async sendAs(name: string, query: Runnable, declared: readonly DeclaredField[]): Promise<Relation> {
    const { fields } = query;
    const schema = schemaText(declared);
    const [head, tail] = [schemaMessage(fields), endOfStream()];
    const dataHashes: string[] = [];
    let waiting: Buffer[] = [];
    const waitingBytes = (): number => waiting.reduce((total, chunk) => total + chunk.length, 0);

    for await (const piece of query.pieces({ format: 'arrow-stream', fields, options: new Map(), defaults: 'tsql' })) {
      this.count(piece.bytes.length, name);
      waiting.push(Buffer.concat([head, piece.bytes, tail]));
      if (waitingBytes() < REQUEST_BYTES) continue;
      dataHashes.push(...(await this.link.upload(waiting)));
      waiting = [];
    }
    if (dataHashes.length === 0 && waiting.length <= 1 && waitingBytes() < INLINE_BYTES) {
      return waiting.length === 0 ? withoutRows(declared) : { inlineRows: { data: waiting[0], schema } };
    }
    const [schemaHash, ...last] = await this.link.upload([Buffer.from(schema), ...waiting]);
    return { uploadedRows: { dataHashes: dataHashes.concat(last), schemaHash } };
  }

  private count(bytes: number, name: string): void {
    const { uploadLimit } = this.link.context.settings;
    this.bytes += bytes;
    if (this.bytes <= uploadLimit) return;
    throw limitExceeded({
      message: `With ${name}, the query would upload more than ${formatBytes(uploadLimit)} to Spark.`,
      hint:
        'Put the data where the cluster can read it, and give its path with a scheme, such as s3a:// or hdfs://. ' +
        "If Spark's driver has the memory, raise tsql.uploadLimit.",
    });
  }
}

/** Arrow's intervals have no units, and Spark takes them only as the widest of their kind. */
function withAllUnits(type: DataType): DataType {
  switch (type.kind) {
    case 'yearMonthInterval':
      return YEAR_MONTH_INTERVAL;
    case 'dayTimeInterval':
      return DAY_TIME_INTERVAL;
    case 'array':
      return arrayType(withAllUnits(type.element));
    case 'map':
      return mapType(withAllUnits(type.key), withAllUnits(type.value));
    case 'struct':
      return structType(type.fields.map((field) => ({ ...field, type: withAllUnits(field.type) })));
    default:
      return type;
  }
}
