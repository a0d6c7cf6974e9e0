/**
 * Has the cluster write a folder, so that no failure loses rows.
 *
 * Spark commits an append or a dynamic overwrite only when all its tasks have succeeded. But any other overwrite begins
 * by deleting, before a single new row is computed. So there the new rows first go to a hidden folder beside the old,
 * which is emptied only when they have been copied. Wherever a run stops, one of the two is whole.
 */
import { isUnwritten } from '../../../exec/formats/files/partition-names.js';
import { refuseForeignFiles } from '../../../exec/formats/files/write/existing-folder.js';
import { alreadyExists } from '../../../exec/formats/files/write/write-file.js';
import { notImplemented, toTsqlError, TsqlError } from '../../../planner/errors.js';
import { printIdentifier } from '../../../planner/sql/print.js';
import type { DataFrame } from '../../dataframe/dataframe.js';
import { checkFormat, type FolderOutput } from '../../output.js';
import { column, emptyFrame, fieldsOf } from '../columns.js';
import type { Context } from '../model.js';
import { save, withRows, type FolderWrite } from '../save.js';
import { ClusterFolder } from './folder.js';

const STAGING_PREFIX = '_staged-';

export class ClusterWrite {
  private readonly folder: ClusterFolder;
  private readonly staging: ClusterFolder;
  private readonly stagedRows: ClusterFolder;

  constructor(
    private readonly output: FolderWrite,
    private readonly context: Context,
  ) {
    this.folder = new ClusterFolder(context.engine, output.path);
    this.staging = this.folder.sibling(STAGING_PREFIX);
    this.stagedRows = this.staging.child('rows');
  }

  async check(frame: DataFrame): Promise<void> {
    const { output, context } = this;
    if (output.fileName) throw notImplemented(`a filename, such as ${output.fileName}, for what the cluster writes`);
    // Spark has options that tsql has not.
    const format = { ...output, options: new Map() };
    await withRows(this.laidOut(frame), context, (rows, execution) => checkFormat(rows, format, execution));
    await this.filesInTheWay();
  }

  async perform(frame: DataFrame): Promise<number> {
    const { mode, isDynamic, clears } = this.output;
    const files = await this.filesInTheWay();
    if (mode === 'ignore' && files.length > 0) return 0;
    const partitions = new Set(files.map((parts) => parts.slice(0, -1).join('/')));
    const cleared = clears ? [...partitions].filter(clears) : [];
    const deletesFirst = cleared.length > 0 || (mode === 'overwrite' && !isDynamic && files.length > 0);
    return deletesFirst ? this.byWayOfStaging(frame, cleared) : this.write(frame, this.folder);
  }

  /** Throws if they forbid the write. */
  private async filesInTheWay(): Promise<string[][]> {
    const { path, mode, clears } = this.output;
    const deletes = mode === 'overwrite' || clears !== undefined;
    if (deletes && !this.folder.name) throw notImplemented(`overwriting '${path}', which has no folder above it`);
    if (this.folder.name) await this.refuseUnfinished();
    const files = mode === 'append' && !deletes ? [] : await this.folder.files();
    if (mode === 'error' && files.length > 0) throw alreadyExists(path);
    if (deletes) refuseForeignFiles(files, path);
    return files;
  }

  private async byWayOfStaging(frame: DataFrame, cleared: readonly string[]): Promise<number> {
    const { staging, stagedRows, folder, context } = this;
    // Spark would find fault with the options only after deleting.
    await this.write(emptyFrame(await fieldsOf(frame), context), staging.child('trial'));
    const parquet = { format: 'parquet', options: new Map(), defaults: 'spark', mode: 'overwrite' } as const;
    await save(frame, { ...parquet, path: stagedRows.path }, context);
    try {
      for (const partition of cleared) await folder.child(partition).empty();
      const rows = await this.write(context.engine.read.parquet(stagedRows.path), folder);
      await staging.empty();
      return rows;
    } catch (cause) {
      const { code, details } = toTsqlError(cause);
      throw new TsqlError(code, { ...details, hint: this.recoveryHint });
    }
  }

  private write(frame: DataFrame, { path }: ClusterFolder): Promise<number> {
    const { output, context } = this;
    // Spark would take the empty folder that a failed write leaves for one that exists.
    const mode = output.mode === 'overwrite' ? 'overwrite' : 'append';
    const keeps: FolderOutput['keeps'] = output.isDynamic ? isUnwritten : undefined;
    return save(this.laidOut(frame), { ...output, path, mode, keeps }, context);
  }

  /** Each task writes a file for each partition that it has rows of. */
  private laidOut(frame: DataFrame): DataFrame {
    const { layout, partitionBy = [] } = this.output;
    if (!layout) return frame;
    const { files, keyColumns, sortColumns } = layout;
    const [first, ...others] = partitionBy.map(column);
    const spread =
      first && files === 1 ? frame.repartition(first, others) : frame.repartition(files, keyColumns.map(column));
    if (sortColumns.length === 0) return spread;
    // Unless the partition columns come first, Spark sorts again, by them alone.
    const order = [...partitionBy, ...sortColumns].map(printIdentifier).join(', ');
    return this.context.engine.frame(`SELECT * FROM spread SORT BY ${order}`, { tables: { spread } });
  }

  private async refuseUnfinished(): Promise<void> {
    if (!(await this.stagedRows.hasFiles())) return;
    const message = `Another run is replacing the rows of '${this.output.path}', or was stopped while it did.`;
    throw new TsqlError('CONCURRENT_WRITE', { message, hint: this.recoveryHint });
  }

  private get recoveryHint(): string {
    return `The new rows are whole in '${this.stagedRows.path}', as Parquet. Restore what is missing from them, and then delete that folder.`;
  }
}
