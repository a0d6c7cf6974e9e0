/** A path with a scheme is the cluster's, `file:` too. Any other is on this machine. */

export function isClusterPath(path: string): boolean {
  return /^[a-z][a-z\d+.-]+:\//i.test(path);
}

export function isFileUrl(path: string): boolean {
  return /^file:\//i.test(path);
}
