/**
 * Decoding a footer costs far more than reading it. So every query reads it anew, and if its bytes are those of last
 * time, takes what was made of them then. That cannot be stale, whatever has happened to the file.
 */
import type { InputFile } from '../../format.js';
import { decodeFooter, readFooterBytes, type Footer } from './footer.js';

/** As stored. What is decoded of them takes up to about twenty times as much. */
const MOST_BYTES = 2 ** 21;
const OVERHEAD_BYTES = 2 ** 10;

interface Known {
  readonly encoded: Buffer;
  readonly fileSize: number;
  readonly footer: Footer;
}

/** By path, the least recently used first. */
const known = new Map<string, Known>();
let knownBytes = 0;

export function readFooter(file: InputFile): Footer {
  const encoded = readFooterBytes(file);
  const last = forget(file.path);
  const isSame = last?.fileSize === file.size && last.encoded.equals(encoded);
  const current = isSame ? last : { encoded, fileSize: file.size, footer: decodeFooter(encoded, file.size) };
  known.set(file.path, current);
  knownBytes += encoded.length + OVERHEAD_BYTES;
  for (const path of known.keys()) {
    if (knownBytes <= MOST_BYTES) break;
    forget(path);
  }
  return current.footer;
}

function forget(path: string): Known | undefined {
  const entry = known.get(path);
  if (entry) knownBytes -= entry.encoded.length + OVERHEAD_BYTES;
  known.delete(path);
  return entry;
}
