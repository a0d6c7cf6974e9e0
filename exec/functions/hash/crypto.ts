import { createRequire } from 'node:module';

/** Importing node:crypto would slow every start, and few queries need it. */
export function loadCrypto(): typeof import('node:crypto') {
  return createRequire(process.execPath)('node:crypto') as typeof import('node:crypto');
}
