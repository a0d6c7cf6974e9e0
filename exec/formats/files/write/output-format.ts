/** From what the user asked to write, to what the encoders need. */
import { notImplemented, quoteName, TsqlError } from '../../../../planner/errors.js';
import { formatType, isNested, type Field } from '../../../../planner/types.js';
import type { Encoding, Options } from '../../format.js';
import { inputFormatNamed, isText } from '../detect-format.js';
import { withoutOptions } from '../options.js';
import { fieldFinder } from '../unify.js';

export interface OutputFormat {
  /** With tsql's defaults `json` is one array. Spark's is JSON Lines. */
  readonly format: string;
  readonly defaults: Encoding['defaults'];
  readonly options: Options;
  readonly partitionBy?: readonly string[];
}

/** A table's options serve for reading too. */
const NOT_FOR_ENCODERS = ['path', 'schema', 'inferSchema', 'mergeSchema', 'partitionOverwriteMode'];

function encoderName({ format, defaults }: OutputFormat): string {
  if (format === 'json') return defaults === 'spark' ? 'jsonl' : 'json';
  if (format === 'jsonl' || format === 'ndjson') return 'jsonl';
  return format === 'arrow-stream' ? format : inputFormatNamed(format);
}

/** Text is compressed as a whole, here. Binary formats compress inside. */
export function isGzipped(output: OutputFormat): boolean {
  const compression = output.options.get('compression')?.toLowerCase() ?? 'none';
  if (!isText(output.format) || compression === 'none' || compression === 'uncompressed') return false;
  if (compression === 'gzip') return true;
  throw notImplemented(`writing text compressed with ${compression}, only with gzip`);
}

export function fileEnding(output: OutputFormat): string {
  return `.${output.format === 'text' ? 'txt' : output.format}${isGzipped(output) ? '.gz' : ''}`;
}

export function encodingOf(output: OutputFormat, fields: readonly Field[]): Encoding {
  const { format, defaults } = output;
  const given = withoutOptions(
    output.options,
    isText(format) ? [...NOT_FOR_ENCODERS, 'compression'] : NOT_FOR_ENCODERS,
  );
  const options = format === 'tsv' ? new Map([['sep', '\t'], ...given]) : given;
  const partitionBy = partitionPositions(output.partitionBy ?? [], fields);
  return { format: encoderName(output), defaults, options, fields, partitionBy };
}

export function partitionPositions(names: readonly string[], fields: readonly Field[]): number[] {
  const find = fieldFinder(fields);
  const positions = names.map((name) => {
    const position = find(name);
    if (position >= 0) return position;
    throw new TsqlError('COLUMN_NOT_DEFINED_IN_TABLE', {
      message: `There is no column ${quoteName(name)} to partition by.`,
      hint: `The columns are ${fields.map((field) => quoteName(field.name)).join(', ')}.`,
    });
  });
  for (const position of positions) checkPartitionType(fields[position]);
  if (new Set(positions).size < positions.length) {
    throw new TsqlError('COLUMN_ALREADY_EXISTS', { message: 'A partition column is named twice.' });
  }
  if (positions.length > 0 && positions.length === fields.length) {
    throw new TsqlError('ALL_PARTITION_COLUMNS_NOT_ALLOWED', {
      message: 'At least one column must stay in the files.',
    });
  }
  return positions;
}

function checkPartitionType({ name, type }: Field): void {
  if (!isNested(type) && type.kind !== 'binary') return;
  throw new TsqlError('INVALID_PARTITION_COLUMN_DATA_TYPE', {
    message: `${quoteName(name)} is ${formatType(type)}, which cannot name a folder.`,
  });
}
