/** Writes a folder as Spark does, with a file for each partition. Readers see all of the write or none of it. */
import { closeSync, existsSync, mkdirSync, openSync, readdirSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { writeError, writing } from '../../../file-errors.js';
import { Pacer } from '../../../pacer.js';
import { randomId } from '../../../temp/leftovers.js';
import type { Framer, Piece } from '../../format.js';
import { localPath } from '../path-guard.js';
import { carryOver, fileInTheWay, refuseForeignContent, refuseOtherPartitioning } from './existing-folder.js';
import { flushToDisk, gzipped } from './output-file.js';
import { fileEnding, isGzipped, type OutputFormat } from './output-format.js';
import { finishAppends, recoverFolder } from './recovery.js';
import { stageAppend, stageFolder } from './staging.js';
import { alreadyExists, type Target } from './write-file.js';

export interface FolderTarget extends Target, OutputFormat {
  /** For an overwrite of only some partitions: whether an old one stays, given those that were written. */
  readonly keeps?: (partition: string, written: ReadonlySet<string>) => boolean;
  /** For the file in each partition, unless the partition is appended to and has one of this name. */
  readonly fileName?: string;
}

type Action = 'create' | 'append' | 'replace' | 'skip';

export interface FolderContent {
  readonly pieces: AsyncIterable<Piece>;
  readonly newFramer: () => Framer | Promise<Framer>;
}

export async function writeFolder(target: FolderTarget, content: FolderContent): Promise<void> {
  const name = localPath(target.path);
  const folder = target.guard.resolve(name);
  try {
    if (!existsSync(folder)) await recoverFolder(folder);
    const action = chooseAction(folder, target);
    if (action === 'skip') return;
    if (action !== 'append') target.guard.checkBeside(folder, name);
    const staging = action === 'append' ? stageAppend(folder) : stageFolder(folder);
    try {
      const files = new PartFiles(staging.path, target, content.newFramer);
      await files.write(content.pieces);
      if (action === 'replace') await files.flushToDisk();
      // Another writer may have come by meanwhile.
      const actionNow = action === 'append' ? action : chooseAction(folder, target);
      if (actionNow === 'skip') return;
      const { keeps } = target;
      if (actionNow === 'replace' && keeps) carryOver(folder, staging.path, (old) => keeps(old, files.partitions));
      writeFileSync(join(staging.path, '_SUCCESS'), '');
      staging.commit();
    } finally {
      staging.release();
    }
  } catch (error) {
    throw writeError(name, error);
  }
}

/** Throws what `writeFolder` would throw about the things that are in its way now. */
export function checkFolder(target: FolderTarget): void {
  const name = localPath(target.path);
  writing(name, () => chooseAction(target.guard.resolve(name), target));
}

/** Whatever loses no data is done as an append, from inside the folder, which therefore may be a mount point. */
function chooseAction(folder: string, { path, mode, partitionBy = [], fileName, keeps }: FolderTarget): Action {
  const existing = statSync(folder, { throwIfNoEntry: false });
  if (!existing && mode !== 'append') return 'create';
  if (!existing) return 'append';
  if (existing.isDirectory()) finishAppends(folder);
  const isEmpty = existing.isDirectory() && readdirSync(folder).every((name) => name.startsWith('.tsql-'));
  if (isEmpty) return 'append';
  if (mode === 'ignore') return 'skip';
  if (mode === 'error') throw alreadyExists(path);
  if (!existing.isDirectory()) throw fileInTheWay(path);
  if (mode === 'append' || keeps) refuseOtherPartitioning(folder, path, partitionBy);
  if (mode !== 'append') refuseForeignContent(folder, path, fileName);
  return mode === 'append' ? 'append' : 'replace';
}

interface PartFile {
  readonly path: string;
  readonly framer: Framer;
}

class PartFiles {
  readonly partitions = new Set<string>();
  private readonly files = new Map<string, PartFile>();
  /** No two writes use the same file name, so a reader can never take a new file for an old one. */
  private readonly id = randomId();
  private readonly pacer = new Pacer();

  constructor(
    private readonly folder: string,
    private readonly output: FolderTarget,
    private readonly newFramer: FolderContent['newFramer'],
  ) {}

  async write(pieces: AsyncIterable<Piece>): Promise<void> {
    if (!this.output.partitionBy?.length) await this.begin('');
    for await (const piece of pieces) {
      const partition = piece.partition ?? '';
      const file = this.files.get(partition) ?? (await this.begin(partition));
      await this.append(file, file.framer.add(piece));
    }
    for (const file of this.files.values()) await this.append(file, file.framer.finish());
  }

  async flushToDisk(): Promise<void> {
    for (const { path } of this.files.values()) await flushToDisk(path);
  }

  private async begin(partition: string): Promise<PartFile> {
    mkdirSync(join(this.folder, partition), { recursive: true });
    const file = { path: join(this.folder, partition, this.nameIn(partition)), framer: await this.newFramer() };
    this.files.set(partition, file);
    this.partitions.add(partition);
    await this.append(file, file.framer.start());
    return file;
  }

  private nameIn(partition: string): string {
    const { fileName, mode, path, keeps } = this.output;
    const joinsOldFiles = mode === 'append' || keeps?.(partition, new Set([partition]));
    if (fileName && !(joinsOldFiles && existsSync(join(localPath(path), partition, fileName)))) return fileName;
    return `part-${String(this.files.size).padStart(5, '0')}-${this.id}${fileEnding(this.output)}`;
  }

  /** The file is open only meanwhile, since there may be thousands. */
  private async append({ path }: PartFile, chunks: readonly Uint8Array[]): Promise<void> {
    await this.pacer.pause();
    const descriptor = openSync(path, 'a');
    try {
      for await (const chunk of isGzipped(this.output) ? gzipped(chunks) : chunks) writeFileSync(descriptor, chunk);
    } finally {
      closeSync(descriptor);
    }
  }
}
