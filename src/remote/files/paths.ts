/** Keeps the cluster's reading and writing inside `allowedPaths`. */
import { posix } from 'node:path';
import { localPath, type PathGuard } from '../../../exec/formats/files/path-guard.js';
import { TsqlError } from '../../../planner/errors.js';
import { isClusterPath, isFileUrl } from './schemes.js';

/** What Hadoop could turn into a step out of a folder: `..`, also by way of braces, escapes or classes. */
const MAY_CLIMB = /(^|\/)\.\.(\/|$)|[{\\[]|%2[ef]/i;

export interface PathRules {
  readonly allowedPaths?: readonly string[];
  readonly guard: PathGuard;
}

/** The path as Spark must be given it. */
export function clusterPath(path: string, { allowedPaths, guard }: PathRules): string {
  if (!isClusterPath(path)) {
    throw new TsqlError('INVALID_PATH', {
      message: `The path '${path}' is on this machine, where the cluster cannot reach it.`,
      hint: 'Give a path with a scheme, such as s3a://, hdfs:// or file://.',
    });
  }
  // Spark does not decode a URL.
  const plain = isFileUrl(path) ? `file://${localPath(path)}` : path;
  if (!allowedPaths) return plain;
  if (MAY_CLIMB.test(plain)) throw notAllowed(path, 'Under allowedPaths, a URL cannot hold .., braces or brackets.');
  // The cluster may share this machine's disks, and so its links.
  if (isFileUrl(path)) guard.resolve(localPath(path));
  else if (!allowedPaths.some((root) => isBelow(root, path))) throw notAllowed(path, 'List its URL in allowedPaths.');
  return plain;
}

function isBelow(root: string, url: string): boolean {
  return isClusterPath(root) && posix.join(url, '/').startsWith(posix.join(root, '/'));
}

export function notAllowed(path: string, hint: string): TsqlError {
  const message = `The path '${path}' leads outside the folders that this engine may use.`;
  return new TsqlError('PATH_NOT_ALLOWED', { message, hint });
}
