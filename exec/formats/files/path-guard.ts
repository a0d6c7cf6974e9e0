/** Keeps reading, listing and writing inside `allowedPaths`. */
import { lstatSync, readlinkSync, realpathSync } from 'node:fs';
import { basename, dirname, isAbsolute, join, sep } from 'node:path';
import { fileURLToPath } from 'node:url';
import { notImplemented, TsqlError } from '../../../planner/errors.js';

const MAX_LINKS = 40;

export class PathGuard {
  private readonly roots?: readonly string[];

  /** With no list, every path is allowed. */
  constructor(allowedPaths?: readonly string[]) {
    this.roots = allowedPaths?.map((path) => realPath(localPath(path)));
  }

  /** Where `path` really leads. That is what must be opened, since only it has been checked. */
  resolve(path: string): string {
    const real = realPath(path);
    if (this.allows(real)) return real;
    throw new TsqlError('PATH_NOT_ALLOWED', {
      message: `The path '${path}' leads outside the folders that this engine may use.`,
      hint: 'They are set by the option allowedPaths.',
    });
  }

  /** Output is staged beside its place, so an allowed folder cannot itself be replaced. */
  checkBeside(realPath: string, name: string): void {
    if (this.allows(dirname(realPath))) return;
    throw new TsqlError('PATH_NOT_ALLOWED', {
      message: `Replacing '${name}' means writing beside it, outside the folders that this engine may use.`,
      hint: 'Write to a folder inside it.',
    });
  }

  private allows(realPath: string): boolean {
    return !this.roots || this.roots.some((root) => isWithin(root, realPath));
  }
}

export function isWithin(folder: string, path: string): boolean {
  return path === folder || path.startsWith(folder.endsWith(sep) ? folder : folder + sep);
}

/** A path as a user gave it, with `file:` taken off. */
export function localPath(path: string): string {
  if (path === '' || path.includes('\0')) {
    throw new TsqlError('INVALID_PATH', { message: 'A path cannot be empty or hold a NUL character.' });
  }
  if (/^file:\//i.test(path)) return fromFileUrl(path);
  const scheme = /^([a-z][a-z\d+.-]+):\/\//i.exec(path);
  if (scheme) throw notImplemented(`${scheme[1]}:// paths, only local files`);
  return path;
}

function fromFileUrl(url: string): string {
  try {
    return localPath(fileURLToPath(url.replace(/[?#]|%(?![\da-f]{2})/gi, encodeURIComponent)));
  } catch (cause) {
    throw new TsqlError('INVALID_PATH', { message: `'${url}' is not the URL of a local file.`, cause });
  }
}

/** Follows links as the operating system would, also in a path that does not exist yet. */
function realPath(path: string, linksFollowed = 0): string {
  const missing: string[] = [];
  let known = path;
  let real = existingRealPath(known);
  while (real === undefined && dirname(known) !== known) {
    missing.push(basename(known));
    known = dirname(known);
    real = existingRealPath(known);
  }
  return missing.reduceRight((folder, name) => followLink(join(folder, name), linksFollowed), real ?? known);
}

function existingRealPath(path: string): string | undefined {
  try {
    return realpathSync.native(path);
  } catch {
    return undefined;
  }
}

/** A link to nothing still decides where a write would go. */
function followLink(path: string, linksFollowed: number): string {
  const target = linkTarget(path);
  if (target === undefined) return path;
  if (linksFollowed === MAX_LINKS) {
    throw new TsqlError('INVALID_PATH', { message: `The links of '${basename(path)}' form a loop.` });
  }
  return realPath(isAbsolute(target) ? target : dirname(path) + sep + target, linksFollowed + 1);
}

function linkTarget(path: string): string | undefined {
  try {
    return lstatSync(path).isSymbolicLink() ? readlinkSync(path) : undefined;
  } catch {
    return undefined;
  }
}
