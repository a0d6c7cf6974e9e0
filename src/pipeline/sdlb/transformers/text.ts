/** A transformer's SQL or code, which is in the configuration or in a file. A file is read only when it is needed. */
import { readFileSync } from 'node:fs';
import { reading } from '../../../../exec/file-errors.js';
import type { Origin } from '../../origin.js';
import type { Setting } from '../attributes.js';

export interface Text {
  readonly origin: Origin;
  text(): string;
}

export function inline({ text, origin }: Setting): Text {
  return { origin, text: () => text };
}

export function inFile({ file, origin }: Setting): Text {
  return { origin, text: () => reading(file, () => readFileSync(file, 'utf8')).replace(/^\ufeff/, '') };
}
