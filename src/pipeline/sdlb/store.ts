/** Reads and writes the files of one data object. */
import { rmSync } from 'node:fs';
import { writing } from '../../../exec/file-errors.js';
import type { ListedFile } from '../../../exec/formats/files/listing.js';
import { withoutOptions } from '../../../exec/formats/files/options.js';
import { PathGuard } from '../../../exec/formats/files/path-guard.js';
import { LISTING_OPTIONS, selectFiles } from '../../../exec/formats/files/select-files.js';
import { notImplemented, quoteName, TsqlError } from '../../../planner/errors.js';
import { formatType, STRING, type Field } from '../../../planner/types.js';
import { callFunction } from '../../dataframe/call.js';
import { lit, type Column } from '../../dataframe/column.js';
import type { DataFrame } from '../../dataframe/dataframe.js';
import type { Engine } from '../../engine.js';
import { ClusterFolder } from '../cluster/folder.js';
import { holdsJsonLines } from '../cluster/json-lines.js';
import { NoData, type Context } from '../model.js';
import { at, atOnce, invalidAt, nearest } from '../origin.js';
import { clusterFor } from '../places.js';
import { read } from '../read.js';
import type { FolderWrite } from '../save.js';
import { checkFolderWrite, writeFolder } from '../write.js';
import { schemaText } from '../type-text.js';
import { castColumns, column, emptyFrame, fieldNamed, fieldsOf, namesOf, sameName, withoutFields } from '../columns.js';
import type { Files } from './data-object.js';
import { namesFolders, type PartitionValues } from './partition-values.js';

export type WriteMode = Pick<FolderWrite, 'mode' | 'isDynamic' | 'clears'>;

/** A data object has one set of options for both directions, and Spark's writers pass over these. */
const READING_OPTIONS = `mode enforceSchema nanValue positiveInf negativeInf preferDate prefersDecimal samplingRatio
  maxColumns maxCharsPerColumn columnNameOfCorruptRecord unescapedQuoteHandling ignoreCorruptFiles multiLine
  primitivesAsString inferTimestamp dropFieldIfAllNull allowComments allowSingleQuotes allowUnquotedFieldNames
  allowNumericLeadingZeros allowBackslashEscapingAnyCharacter allowUnquotedControlChars allowNonNumericNumbers`;

export class Store {
  /** Inference reads every row, so it is done once for as long as the files stay. */
  private inferred?: readonly Field[];
  /** Likewise. */
  private isJsonLines?: boolean;
  /** The columns that an action of this run writes. */
  private planned?: readonly Field[];

  constructor(readonly files: Files) {}

  /** Whether reading gives back just what an overwrite was given. */
  get isFaithful(): boolean {
    const { format, partitions, schema, dateType, options } = this.files;
    return format === 'parquet' && partitions.length === 0 && !schema && !dateType && options.size === 0;
  }

  async exists(context: Context): Promise<boolean> {
    const cluster = this.clusterIn(context);
    return cluster ? new ClusterFolder(cluster, this.files.path).hasFiles() : (await this.list()).length > 0;
  }

  /** As the input of an action, which is skipped if there is a schema and no file. */
  async read(context: Context): Promise<DataFrame> {
    const { schema, path } = this.files;
    if (!schema || (await this.exists(context))) return this.readFiles(context);
    if (context.phase === 'run') throw new NoData(`There are no files in '${path}'.`);
    return this.readOrEmpty(context, schema);
  }

  /** What this run has written, which may be no file at all. */
  readBack(context: Context): Promise<DataFrame> {
    return this.readOrEmpty(context, this.files.schema ?? this.planned ?? []);
  }

  async readOrEmpty(context: Context, fields: readonly Field[]): Promise<DataFrame> {
    return (await this.exists(context)) ? this.readFiles(context) : this.asRead(emptyFrame(fields, context));
  }

  /** `like` has the types of a table's partition columns, where they are known. */
  readFiles(context: Context, like: readonly Field[] = this.planned ?? []): Promise<DataFrame> {
    const { origin, format, path, schemaMin, filenameColumn } = this.files;
    const open = async (engine: Engine): Promise<DataFrame> => {
      const reader = engine.read.format(format).options(await this.readingOptions(context));
      const schema = await this.schemaFor(reader.load(path), like);
      const stored = (schema ? reader.schema(schemaText(schema)) : reader).load(path);
      return this.asRead(stored, callFunction('input_file_name'));
    };
    return at(origin, async () => {
      const frame = await read({ path, namesFiles: filenameColumn !== undefined, open }, context);
      if (schemaMin.length > 0) this.requireColumns(await fieldsOf(frame), schemaMin, 'schemaMin');
      return frame;
    });
  }

  /** Stands in for `readBack` in the check, when nothing has been written yet. */
  async preview(written: DataFrame): Promise<DataFrame> {
    const { format, schema, partitions } = this.files;
    const frame = await this.asWritten(written);
    if (format !== 'csv' || schema || this.infersTypes) return this.asRead(frame);
    return this.asRead(
      await castColumns(frame, ({ name }) => (partitions.some((other) => sameName(name, other)) ? undefined : STRING)),
    );
  }

  async checkWrite(frame: DataFrame, mode: WriteMode, context: Context): Promise<void> {
    await this.plan(frame);
    await checkFolderWrite(await this.asWritten(frame), this.output(mode), context);
  }

  async write(frame: DataFrame, mode: WriteMode, context: Context): Promise<number> {
    // Code may give other columns for rows than it gave for none.
    await this.plan(frame);
    this.inferred = this.isJsonLines = undefined;
    return writeFolder(await this.asWritten(frame), this.output(mode), context);
  }

  checkDeletion(context: Context): void {
    if (this.clusterIn(context)) throw notImplemented('deleteDataAfterRead for files on the cluster');
  }

  /** Lists the files now, so that those which arrive while an action runs are not lost. */
  async planDeletion(values: PartitionValues): Promise<() => void> {
    const files = (await this.list()).filter(({ folders }) => values.length === 0 || namesFolders(values, folders));
    return () => files.forEach(({ name }) => writing(name, () => rmSync(name, { force: true })));
  }

  private async list(): Promise<ListedFile[]> {
    const { path, options } = this.files;
    try {
      return await selectFiles([path], { options, defaults: 'spark', guard: new PathGuard(), warn: () => {} });
    } catch (error) {
      if (error instanceof TsqlError && error.code === 'PATH_NOT_FOUND') return [];
      throw error;
    }
  }

  private clusterIn(context: Context): Engine | undefined {
    return atOnce(this.files.origin, () => clusterFor(this.files.path, context));
  }

  private async readingOptions(context: Context): Promise<Record<string, string>> {
    const { format, path } = this.files;
    const [options, cluster] = [Object.fromEntries(this.files.options), this.clusterIn(context)];
    if (!cluster || format !== 'json' || options.multiline.toLowerCase() !== 'true') return options;
    this.isJsonLines ??= await holdsJsonLines(cluster.read.options(options).text(path), cluster);
    return { ...options, multiline: String(!this.isJsonLines) };
  }

  private get infersTypes(): boolean {
    return this.files.format === 'json' || this.files.options.get('inferschema')?.toLowerCase() === 'true';
  }

  private async plan(written: DataFrame): Promise<void> {
    const fields = await fieldsOf(written);
    this.requireColumns(fields, this.files.schemaMin, 'schemaMin');
    if (this.files.schema) this.checkSchema(fields, this.files.schema);
    this.planned = fields;
  }

  private async schemaFor(plain: DataFrame, like: readonly Field[]): Promise<readonly Field[] | undefined> {
    const { schema, table, partitions } = this.files;
    if (schema) return schema;
    if (this.infersTypes) return (this.inferred ??= await fieldsOf(plain));
    if (!table || partitions.length === 0) return undefined;
    // Guessing types from the names of folders would turn a table's 007 into 7.
    const typed = partitions.map((name) => fieldNamed(like, name) ?? { name, type: STRING });
    return withoutFields(await fieldsOf(plain), partitions).concat(typed);
  }

  private async asRead(stored: DataFrame, fileName: Column = lit('')): Promise<DataFrame> {
    const { stringify, filenameColumn } = this.files;
    const frame = stringify ? await castColumns(stored, () => STRING) : stored;
    return filenameColumn ? frame.withColumn(filenameColumn, fileName) : frame;
  }

  private async asWritten(given: DataFrame): Promise<DataFrame> {
    const { schema, dateType } = this.files;
    // A CSV file is read back by position.
    const frame = schema ? given.select(schema.map(({ name }) => column(name))) : given;
    return dateType ? castColumns(frame, ({ type }) => (type.kind === 'date' ? dateType : undefined)) : frame;
  }

  private output(mode: WriteMode): FolderWrite {
    const { path, format, partitions, layout, fileName } = this.files;
    const options = withoutOptions(this.files.options, [...READING_OPTIONS.split(/\s+/), ...LISTING_OPTIONS]);
    return { ...mode, path, format, options, defaults: 'spark', partitionBy: partitions, layout, fileName };
  }

  private requireColumns(fields: readonly Field[], wanted: readonly Field[], attribute: string): void {
    const missing = wanted.find(({ name }) => !fieldNamed(fields, name));
    if (!missing) return;
    const message = `The data has no column ${quoteName(missing.name)}, which is in the ${attribute}.`;
    throw invalidAt(this.files.origin, message, nearest(missing.name, namesOf(fields)));
  }

  private checkSchema(fields: readonly Field[], schema: readonly Field[]): void {
    const { origin, partitions } = this.files;
    this.requireColumns(fields, schema, 'schema');
    for (const { name, type } of withoutFields(fields, partitions)) {
      const declared = fieldNamed(schema, name);
      if (!declared) throw invalidAt(origin, `The data has a column ${quoteName(name)}, which is not in the schema.`);
      const [found, wanted] = [formatType(type), formatType(declared.type)];
      if (found.toLowerCase() === wanted.toLowerCase()) continue;
      throw invalidAt(origin, `${quoteName(name)} is ${found} in the data, but ${wanted} in the schema.`, 'Cast it.');
    }
  }
}
