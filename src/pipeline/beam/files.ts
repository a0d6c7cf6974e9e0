/** `ReadFrom…` and `WriteTo…`, for CSV, JSON Lines and Parquet. */
import { callFunction } from '../../dataframe/call.js';
import { expr, lit, type Column } from '../../dataframe/column.js';
import type { FileOutput } from '../../output.js';
import { notImplementedAt } from '../origin.js';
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
  const path = pathOf(config);
  const comment = config.optional('comment')?.text();
  const options = format === 'csv' ? { ...CSV_LAYOUT, sep: delimiterOf(config), ...(comment && { comment }) } : {};
  const included = config.optional('include_filename')?.flag() ? 'filename' : undefined;
  const nameColumn = config.optional('filename_column')?.text() ?? included;
  return {
    kind: 'reader',
    path,
    read({ engine }) {
      const frame = engine.register(path, path, { format, ...options }).table(path);
      return Promise.resolve(nameColumn === undefined ? frame : frame.withColumn(nameColumn, pathOfRow()));
    },
  };
}

export function writeTo(format: Format, config: Setting): Writer {
  config.withKeys(['path', ...{ csv: ['delimiter'], json: ['omit_nulls'], parquet: [] }[format]]);
  const options = new Map<string, string>();
  if (format === 'csv') options.set('sep', delimiterOf(config));
  if (config.optional('omit_nulls')?.flag()) options.set('omitnulls', 'true');
  const output: FileOutput = {
    path: pathOf(config) + ONLY_SHARD,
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

function pathOf(config: Setting): string {
  const path = config.required('path');
  const scheme = /^(?!file:)\w+:\/\//.exec(path.text());
  if (scheme) throw notImplementedAt(path.origin, `${scheme[0]} paths`);
  return path.text();
}

function delimiterOf(config: Setting): string {
  return config.optional('delimiter')?.text() ?? ',';
}

/** `input_file_name()` gives a URL, in which a plus is a plus. */
function pathOfRow(): Column {
  const encoded = expr("regexp_replace(input_file_name(), '^file://', '')");
  return callFunction('url_decode', callFunction('replace', encoded, lit('+'), lit('%2B')));
}
