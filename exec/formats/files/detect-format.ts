/** Tells a file's format from its first bytes and its name. */
import { notImplemented, TsqlError } from '../../../planner/errors.js';
import { refuseForeignFormat } from './foreign-formats.js';
import type { PlainFile } from './plain-file.js';

export type InputFormat = 'csv' | 'json' | 'text' | 'parquet' | 'arrow';

const FORMAT_NAMES = new Map<string, InputFormat>([
  ['csv', 'csv'],
  ['tsv', 'csv'],
  ['json', 'json'],
  ['jsonl', 'json'],
  ['ndjson', 'json'],
  ['parquet', 'parquet'],
  ['arrow', 'arrow'],
  ['text', 'text'],
]);

const EXTENSION_SYNONYMS = new Map([
  ['tab', 'tsv'],
  ['psv', 'csv'],
  ['ndjson', 'jsonl'],
  ['pq', 'parquet'],
  ['parq', 'parquet'],
  ['arrows', 'arrow'],
  ['feather', 'arrow'],
  ['ipc', 'arrow'],
  ['md', 'markdown'],
]);

const UNBUILT_FORMATS = ['orc', 'avro', 'xml', 'delta', 'iceberg', 'hudi', 'jdbc', 'binaryfile', 'image', 'libsvm'];

/** Whether Spark would take ``name.`path` `` for a file. */
export function isFormatName(name: string): boolean {
  return FORMAT_NAMES.has(name.toLowerCase()) || UNBUILT_FORMATS.includes(name.toLowerCase());
}

export function inputFormatNamed(name: string): InputFormat {
  const format = FORMAT_NAMES.get(name.toLowerCase());
  if (format) return format;
  if (isFormatName(name)) throw notImplemented(`the format ${name}`);
  throw new TsqlError('DATA_SOURCE_NOT_FOUND', {
    message: `There is no format named ${name}.`,
    hint: `The formats are ${[...FORMAT_NAMES.keys()].join(', ')}.`,
  });
}

export function isText(format: string): boolean {
  return format !== 'parquet' && !format.startsWith('arrow');
}

/** The usual name of the format that a path's extension stands for, past any `.gz` or `.zst`. */
export function extensionOf(path: string): string {
  const extension = /\.([^./\\]*?)(\.(gz|zst|zstd))?$/.exec(path.toLowerCase())?.[1] ?? '';
  return EXTENSION_SYNONYMS.get(extension) ?? extension;
}

/** A binary format shows in the content, whatever the file is called. `stated` is what the user said it is. */
export function detectFormat({ name, head }: PlainFile, stated?: InputFormat): InputFormat {
  const binary = binaryFormatOf(head);
  if (binary && stated && binary !== stated) {
    const message = `This file's format is ${binary}, not ${stated}.`;
    throw new TsqlError('FAILED_READ_FILE', { message, hint: `Read it as ${binary}.`, file: name });
  }
  if (binary) return binary;
  if (stated === 'text') return stated;
  refuseForeignFormat(name, head);
  const extension = extensionOf(name);
  const named = extension === 'text' ? undefined : FORMAT_NAMES.get(extension);
  return stated ?? named ?? (looksLikeJson(head) ? 'json' : 'csv');
}

function binaryFormatOf(head: Buffer): InputFormat | undefined {
  const start = head.toString('latin1', 0, 12);
  // A header may begin with PAR1 too, but text goes on without control characters.
  if (/^PAR[1E]/.test(start) && head.subarray(4, 64).some((byte) => byte < 9)) return 'parquet';
  return start.startsWith('ARROW1\0\0') || start.startsWith('\xff\xff\xff\xff') ? 'arrow' : undefined;
}

function looksLikeJson(head: Buffer): boolean {
  // Without its zero bytes, the start of a UTF-16 file reads as ASCII.
  const text = head.toString('latin1').replaceAll('\0', '');
  return /^(\xef\xbb\xbf|\xff\xfe|\xfe\xff)?\s*(\[\s*\]\s*$|(\[\s*)?\{\s*(\}|"([^"\\]|\\.)*"\s*:))/.test(text);
}
