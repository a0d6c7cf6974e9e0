/** `ReadFrom…` and `WriteTo…`, for CSV, JSON Lines and Parquet. */
import { callFunction } from '../../dataframe/call.js';
import { expr, lit, type Column } from '../../dataframe/column.js';
import type { DataFrame } from '../../dataframe/dataframe.js';
import type { Engine } from '../../engine.js';
import type { FileOutput } from '../../output.js';
import { read } from '../read.js';
import { checkFileWrite, writeFile } from '../write.js';
import type { Setting } from './setting.js';
import type { Reader, Writer } from './transform.js';

type Format = 'csv' | 'json' | 'parquet';

/** Beam takes the path for a prefix, and numbers the files after it. */
const ONLY_SHARD = '-00000-of-00001';

/** As pandas reads it for Beam: nothing about the layout is guessed, and dates stay text. */
const CSV_LAYOUT = { header: 'true', quote: '"', escape: '"', decimalSeparator: '.', preferDate: 'false' };

export function readFrom(format: Format, config: Setting): Reader {
  config.withKeys(
    format === 'csv' ? ['path', 'delimiter', 'comment', 'filename_column', 'include_filename'] : ['path'],
  );
  const path = config.required('path').text();
  const comment = config.optional('comment')?.text();
  const options = format === 'csv' ? { ...CSV_LAYOUT, sep: delimiterOf(config), ...(comment && { comment }) } : {};
  const included = config.optional('include_filename')?.flag() ? 'filename' : undefined;
  const nameColumn = config.optional('filename_column')?.text() ?? included;
  function open(engine: Engine): Promise<DataFrame> {
    const frame = engine.register(path, path, { format, ...options }).table(path);
    return Promise.resolve(nameColumn === undefined ? frame : frame.withColumn(nameColumn, pathOfRow()));
  }
  const reading = { path, namesFiles: nameColumn !== undefined, open };
  return { kind: 'reader', path, read: (context) => read(reading, context) };
}

export function writeTo(format: Format, config: Setting): Writer {
  config.withKeys(['path', ...{ csv: ['delimiter'], json: ['omit_nulls'], parquet: [] }[format]]);
  const options = new Map<string, string>();
  if (format === 'csv') options.set('sep', delimiterOf(config));
  if (config.optional('omit_nulls')?.flag()) options.set('ignorenullfields', 'true');
  const output: FileOutput = {
    path: config.required('path').text() + ONLY_SHARD,
    format: format === 'json' ? 'jsonl' : format,
    options,
    defaults: 'tsql',
    mode: 'overwrite',
  };
  return {
    kind: 'writer',
    path: output.path,
    check: (frame, context) => checkFileWrite(frame, output, context),
    write: (frame, context) => writeFile(frame, output, context),
  };
}

function delimiterOf(config: Setting): string {
  return config.optional('delimiter')?.text() ?? ',';
}

/** `input_file_name()` gives a URL, in which a plus is a plus. */
function pathOfRow(): Column {
  const encoded = expr("regexp_replace(input_file_name(), '^file://', '')");
  return callFunction('url_decode', callFunction('replace', encoded, lit('+'), lit('%2B')));
}
