/** Presents any number of opened files, and their partition folders, as one table. */
import { quoteName, TsqlError } from '../../../planner/errors.js';
import type { TableStatistics } from '../../../planner/table.js';
import { formatType, sameType, STRING, type DataType, type Field, type Value } from '../../../planner/types.js';
import { comparator } from '../../functions/values/compare.js';
import type { Bounds, Options, ReadableTable, RequestedColumn, ScanRequest, SplitContext } from '../format.js';
import { isText, type InputFormat } from './detect-format.js';
import type { PartitionColumn } from './partitions.js';
import { FILE_READER_PREFIX, type ColumnSource, type FileSplit } from './read.js';
import type { StampedFile } from './stamp.js';
import { mergeStatistics, statisticsOfValues } from './statistics.js';
import { fieldFinder, matchFields, unifyFiles, unifyTypes, voidAsString, type Leniency } from './unify.js';

export interface OpenedFile {
  readonly file: StampedFile;
  readonly table: ReadableTable;
  /** What `input_file_name()` gives. */
  readonly url: string;
}

/** A file that could not be opened fails only the queries that do not prune its partition. */
export type Part = OpenedFile | { readonly failure: TsqlError };

export interface Layout {
  readonly name: string;
  readonly format: InputFormat;
  readonly parts: readonly Part[];
  readonly partitions: readonly PartitionColumn[];
  /** The user's columns, those of the partitions included. */
  readonly schema?: readonly Field[];
  readonly detected: Options;
  readonly leniency: Leniency;
}

const FILE_NAME: Field = { name: 'input_file_name', type: STRING };

export class FileTable implements ReadableTable {
  readonly name: string;
  readonly format: InputFormat;
  readonly fields: readonly Field[];
  readonly hiddenFields = [FILE_NAME];
  readonly statistics: TableStatistics;
  readonly detected: Options;
  private readonly opened: readonly OpenedFile[];
  /** For each file, the position there of each of the table's fields, or -1. */
  private readonly positions: ReadonlyMap<OpenedFile, readonly number[]>;
  private readonly partitionOf: readonly (PartitionColumn | undefined)[];

  constructor(private readonly layout: Layout) {
    const { name, format, parts, partitions, schema } = layout;
    this.name = name;
    this.format = format;
    this.opened = parts.filter((part) => 'table' in part);
    this.fields = withPartitions(schema ?? inferFields(this.opened, layout.leniency), partitions);
    this.positions = new Map(this.opened.map((part) => [part, matchFields(this.fields, part.table.fields)]));
    this.partitionOf = matchFields(this.fields, partitions).map((position) => partitions[position]);
    this.detected = new Map([...layout.detected, ...(this.opened[0]?.table.detected ?? [])]);
    this.statistics = this.gatherStatistics();
  }

  get partitionBy(): string[] {
    return this.layout.partitions.map((column) => column.name);
  }

  /** Whether a value that has not been read yet may still change a type. */
  get isSampled(): boolean {
    return this.opened.some(({ table }) => table.settle);
  }

  includes(fileName: string | undefined): boolean {
    return this.opened.some(({ file }) => file.name === fileName);
  }

  /** The same files, with types that rest on all their values. */
  async settled(signal?: AbortSignal): Promise<FileTable> {
    const parts: Part[] = [];
    for (const part of this.layout.parts) {
      parts.push('table' in part && part.table.settle ? { ...part, table: await part.table.settle(signal) } : part);
    }
    return new FileTable({ ...this.layout, parts });
  }

  /** The next thing to try after a value did not fit its column, if anything is left. */
  async widened(signal?: AbortSignal): Promise<FileTable | undefined> {
    if (this.isSampled) return this.settled(signal);
    return this.layout.leniency === 'text' ? new FileTable({ ...this.layout, leniency: 'exactText' }) : undefined;
  }

  async split({ columns }: ScanRequest, context: SplitContext): Promise<FileSplit[]> {
    const splits: FileSplit[] = [];
    const tests = columns.flatMap((column) => this.partitionTest(column) ?? []);
    for (const [index, part] of this.layout.parts.entries()) {
      if (!tests.every((passes) => passes(index))) continue;
      if ('failure' in part) throw part.failure;
      const request: RequestedColumn[] = [];
      const sources = columns.map((column): ColumnSource => {
        const value = this.constantIn(part, index, column.field);
        if (value !== undefined) return { type: column.type, value };
        return { type: column.type, position: request.push(this.requestFrom(part, column)) - 1 };
      });
      for (const inner of await part.table.split({ columns: request }, context)) {
        const reader = FILE_READER_PREFIX + inner.reader;
        const { bytes, standsAlone } = inner;
        splits.push({ reader, bytes, standsAlone, file: part.file, inner, columns: sources });
      }
    }
    return splits;
  }

  private partitionTest({ field, bounds }: RequestedColumn): ((part: number) => boolean) | undefined {
    const partition = this.partitionOf[field];
    return bounds && partition && ((part) => isWithin(partition.values[part], bounds, partition.type));
  }

  private positionIn(part: OpenedFile, field: number): number {
    return this.positions.get(part)?.[field] ?? -1;
  }

  /** The value of a field that is not read from the file. */
  private constantIn(part: OpenedFile, index: number, field: number): Value | undefined {
    if (field === this.fields.length) return part.url;
    const partition = this.partitionOf[field];
    if (partition) return partition.values[index];
    return this.positionIn(part, field) < 0 ? null : undefined;
  }

  private requestFrom(part: OpenedFile, { field, type, bounds }: RequestedColumn): RequestedColumn {
    const position = this.positionIn(part, field);
    const own = part.table.fields[position];
    if (sameType(own.type, type)) return { field: position, type, bounds };
    if (isText(this.format) || unifyTypes(type, own.type, 'typed')) return { field: position, type };
    throw new TsqlError('FAILED_READ_FILE.PARQUET_COLUMN_DATA_TYPE_MISMATCH', {
      message: `The column ${quoteName(own.name)} is ${formatType(own.type)} here, but ${formatType(type)} in the schema.`,
      hint: "Read it as the file's type, and CAST it.",
      file: part.file.name,
    });
  }

  private gatherStatistics(): TableStatistics {
    return {
      rows: this.opened.reduce((total, { table }) => total + table.statistics.rows, 0),
      column: (field) => {
        const partition = this.partitionOf[field];
        if (partition) return statisticsOfValues(partition.values, partition.type);
        if (field === this.fields.length) return { distinct: this.opened.length };
        const columns = this.opened.map((part) => ({ table: part.table, field: this.positionIn(part, field) }));
        return mergeStatistics(columns, this.fields[field].type);
      },
    };
  }
}

function inferFields(files: readonly OpenedFile[], leniency: Leniency): readonly Field[] {
  const unified = unifyFiles(
    files.map(({ file, table }) => ({ name: file.name, fields: table.fields })),
    leniency,
  );
  return leniency === 'typed' ? unified : unified.map(voidAsString);
}

/** Partition columns come last, unless they take the place of a column of the same name. */
function withPartitions(fields: readonly Field[], partitions: readonly PartitionColumn[]): Field[] {
  const [findField, findPartition] = [fieldFinder(fields), fieldFinder(partitions)];
  const kept = fields.map(({ name, type }) => ({ name, type: partitions[findPartition(name)]?.type ?? type }));
  return kept.concat(partitions.filter(({ name }) => findField(name) < 0).map(({ name, type }) => ({ name, type })));
}

function isWithin(value: Value, { min, max, values }: Bounds, type: DataType): boolean {
  if (value === null) return false;
  const compare = comparator(type);
  if (min !== undefined && min !== null && compare(value, min) < 0) return false;
  if (max !== undefined && max !== null && compare(value, max) > 0) return false;
  return !values || values.some((wanted) => wanted !== null && compare(value, wanted) === 0);
}
