/** Recognises files that tsql does not read, so that none is ever parsed as CSV. */
import { TsqlError } from '../../../planner/errors.js';

const SAVE_AS_CSV = 'Save the sheet as CSV and read that.';
const CONVERT = 'Convert it to Parquet, CSV or JSON.';
const UNPACK = 'Unpack it first: tsql itself opens only .gz and .zst.';

/** Each pattern is tried on the first bytes, read as Latin-1. Control characters are written as `\p{Cc}`. */
function signatures(): [pattern: RegExp | string, description: string, hint: string][] {
  return [
    [/^PK\p{Cc}{2}.*opendocument\.spreadsheet/su, 'an OpenDocument spreadsheet (.ods)', SAVE_AS_CSV],
    [/^PK\p{Cc}{2}.*word\//su, 'a Word document (.docx)', CONVERT],
    [/^PK\p{Cc}{2}.*(xl\/|\[Content_Types\]\.xml)/su, 'an Excel workbook (.xlsx)', SAVE_AS_CSV],
    ['\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1', 'an Excel workbook (.xls) or another old Office file', SAVE_AS_CSV],
    ['PK\x03\x04', 'a ZIP archive', UNPACK],
    ['PK\x05\x06', 'a ZIP archive', UNPACK],
    [/^BZh[1-9]1AY&SY/, 'compressed with bzip2', UNPACK],
    ['\xfd7zXZ\0', 'compressed with xz', UNPACK],
    ['\x04\x22\x4d\x18', 'compressed with LZ4', UNPACK],
    ['\xff\x06\0\0sNaPpY', 'compressed with Snappy', UNPACK],
    ['7z\xbc\xaf\x27\x1c', 'a 7-Zip archive', UNPACK],
    ['Rar!\x1a\x07', 'a RAR archive', UNPACK],
    [/^.{257}ustar(\0| {2}\0)/s, 'a tar archive', UNPACK],
    ['SQLite format 3\0', 'an SQLite database', CONVERT],
    [/^.{8}DUCK.\0\0\0/s, 'a DuckDB database', CONVERT],
    ['Obj\x01', 'an Avro file', CONVERT],
    [/^ORC(?![\t\r\n])\p{Cc}|^ORC.{0,16}\0/su, 'an ORC file', CONVERT],
    [/^FEA1.{0,16}\0/s, 'a Feather version 1 file', CONVERT],
    ['\x89HDF\r\n', 'an HDF5 file', CONVERT],
    ['\x93NUMPY', 'a NumPy array', CONVERT],
    [/^\$FL[23]@\(#\)/, 'an SPSS file', CONVERT],
    ['<stata_dta>', 'a Stata file', CONVERT],
    ['%PDF-', 'a PDF document', CONVERT],
    ['{\\rtf', 'an RTF document', CONVERT],
    ['\x89PNG\r\n', 'a PNG image', CONVERT],
    ['\xff\xd8\xff', 'a JPEG image', CONVERT],
    [/^GIF8[79]a/, 'a GIF image', CONVERT],
    [/^(\xef\xbb\xbf)?\s*<(!doctype html|html[\s>]|table[\s>])/i, 'an HTML page', CONVERT],
    [/^(\xef\xbb\xbf)?\s*<\?xml\s/, 'an XML document', CONVERT],
    ['version https://git-lfs.', 'a Git LFS pointer, not the data itself', 'Fetch it with `git lfs pull`.'],
  ];
}

const WORKBOOK_NAME = /\.(xls[xmb]?|ods|numbers)$/i;

export function refuseForeignFormat(file: string, head: Buffer): void {
  const text = head.toString('latin1');
  const found = signatures().find(([sign]) => (typeof sign === 'string' ? text.startsWith(sign) : sign.test(text)));
  if (!found) return;
  const isZippedWorkbook = found[1] === 'a ZIP archive' && WORKBOOK_NAME.test(file);
  const [, description, hint] = isZippedWorkbook ? ['', 'an Excel or other spreadsheet workbook', SAVE_AS_CSV] : found;
  throw new TsqlError('UNSUPPORTED_FILE_FORMAT', {
    message: `This file is ${description}, which tsql does not read.`,
    hint,
    file,
  });
}
