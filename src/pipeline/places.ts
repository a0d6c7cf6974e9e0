/** Who opens a path. Under `--remote` the cluster opens those with a scheme, and all others are on this machine. */
import { notImplemented, TsqlError } from '../../planner/errors.js';
import type { Engine } from '../engine.js';
import { isClusterPath, isFileUrl } from '../remote/files/schemes.js';
import type { Context } from './model.js';

/** Undefined for a path on this machine. */
export function clusterFor(path: string, { cluster }: Context): Engine | undefined {
  if (!isClusterPath(path)) return undefined;
  if (cluster || isFileUrl(path)) return cluster;
  const { code, details } = notImplemented(`paths on ${path.slice(0, path.indexOf(':'))}://`);
  throw new TsqlError(code, { ...details, hint: 'With --remote, Spark reads and writes them.' });
}
