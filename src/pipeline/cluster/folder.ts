/** A folder that only the cluster can reach. Spark can list it and overwrite it, but cannot move or delete anything. */
import { posix } from 'node:path';
import { TsqlError } from '../../../planner/errors.js';
import type { DataFrame } from '../../dataframe/dataframe.js';
import type { Engine } from '../../engine.js';
import { isFileUrl } from '../../remote/files/schemes.js';

const SCHEME_AND_HOST = /^[^:]*:(\/\/[^/]*)?/;

export class ClusterFolder {
  readonly path: string;

  constructor(
    private readonly cluster: Engine,
    path: string,
  ) {
    const [root] = SCHEME_AND_HOST.exec(path)!;
    this.path = `${root}/${namesIn(path).join('/')}`;
  }

  /** Empty for the root of a bucket or a file system. */
  get name(): string {
    return namesIn(this.path).at(-1) ?? '';
  }

  /** `inside` is as `files` spells it. */
  child(inside: string): ClusterFolder {
    return new ClusterFolder(this.cluster, `${this.path}/${isFileUrl(this.path) ? inUrl(inside) : inside}`);
  }

  /** A folder beside this one, whose name has this before it. */
  sibling(prefix: string): ClusterFolder {
    return new ClusterFolder(this.cluster, `${this.path}/../${prefix}${this.name}`);
  }

  async hasFiles(): Promise<boolean> {
    return (await pathsIn(this.listing().limit(1))).length > 0;
  }

  /** Each as the parts of its path inside the folder. Spark does not list those that are hidden or empty. */
  async files(): Promise<string[][]> {
    const depth = namesIn(this.path).length;
    return (await pathsIn(this.listing())).map((path) => namesIn(path).slice(depth));
  }

  /** A partitioned write of no rows leaves nothing but a hidden `_SUCCESS`. */
  async empty(): Promise<void> {
    const nothing = this.cluster.range(0).selectExpr('id', 'id AS part');
    await nothing.write
      .mode('overwrite')
      .option('partitionOverwriteMode', 'static')
      .partitionBy('part')
      .json(this.path);
  }

  private listing(): DataFrame {
    return this.cluster.read.format('binaryFile').option('recursiveFileLookup', true).load(this.path).select('path');
  }
}

function namesIn(url: string): string[] {
  return posix.join('/', url.replace(SCHEME_AND_HOST, '')).split('/').filter(Boolean);
}

function inUrl(path: string): string {
  return path.split('/').map(encodeURIComponent).join('/');
}

async function pathsIn(listing: DataFrame): Promise<string[]> {
  try {
    return (await listing.collect()).toRows<[string]>().map(([path]) => path);
  } catch (error) {
    if (error instanceof TsqlError && error.code === 'PATH_NOT_FOUND') return [];
    throw error;
  }
}
