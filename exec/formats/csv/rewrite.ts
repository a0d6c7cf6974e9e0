/**
 * Dialects that the scanner cannot express, with a row terminator of their own or a quote beyond ASCII, are read by
 * csv-parse into a regular copy. Lines in messages are then those of the copy: one for each row.
 */
import { Readable } from 'node:stream';
import { CsvError, parse } from 'csv-parse';
import { TsqlError } from '../../../planner/errors.js';
import type { OpenContext } from '../format.js';
import { PIECE_BYTES, piecesOf, writeCopy } from '../text/copy.js';
import { notInEncoding, type DecodedFile } from '../text/encoding.js';
import { MAX_ROW_BYTES } from '../text/limits.js';
import { hasUsualLineEnds, lineEndOption } from '../text/options.js';
import type { Dialect } from './dialect.js';

/** The copy follows RFC 4180. */
export async function rewriteAsRegular(
  decoded: DecodedFile,
  dialect: Dialect,
  context: OpenContext,
): Promise<DecodedFile> {
  const texts = regularLines(
    decoded,
    dialect,
    hasUsualLineEnds(context.options) ? undefined : lineEndOption(context.options),
  );
  return { ...decoded, start: 0, file: await writeCopy(decoded.file, texts, context) };
}

async function* regularLines({ file, start }: DecodedFile, dialect: Dialect, lineSep?: string): AsyncIterable<string> {
  const parser = parse({
    delimiter: dialect.separator,
    quote: dialect.quote || null,
    escape: dialect.escape || null,
    comment: dialect.comment || undefined,
    comment_no_infix: true,
    record_delimiter: lineSep ?? ['\r\n', '\n', '\r'],
    ltrim: dialect.trimStart,
    rtrim: dialect.trimEnd,
    relax_quotes: true,
    relax_column_count: true,
    max_record_size: MAX_ROW_BYTES,
    cast: (field, { quoting }) => (field === '' && !quoting ? '' : `"${field.replaceAll('"', '""')}"`),
  });
  const source = Readable.from(piecesOf(file, start)).on('error', (error) => parser.destroy(error));
  let lines = '';
  try {
    for await (const fields of source.pipe(parser) as AsyncIterable<string[]>) {
      lines += `${fields.join(',')}\n`;
      if (lines.length < PIECE_BYTES) continue;
      yield checked(lines, file.name);
      lines = '';
    }
  } catch (error) {
    if (!(error instanceof CsvError)) throw error;
    throw new TsqlError('MALFORMED_RECORD_IN_PARSING', { message: `${error.message}.`, file: file.name, cause: error });
  }
  yield checked(lines, file.name);
}

function checked(text: string, file: string): string {
  if (text.includes('\ufffd')) throw notInEncoding('UTF-8', { file });
  return text;
}
