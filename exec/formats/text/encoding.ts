/** Everything past this module reads UTF-8. A file in another encoding is converted once, to a temporary copy. */
import { isAscii, isUtf8 } from 'node:buffer';
import { TsqlError, type Place } from '../../../planner/errors.js';
import { pause } from '../../pacer.js';
import type { InputFile, OpenContext } from '../format.js';
import { readBytes } from './chunk.js';
import { PIECE_BYTES, piecesOf, writeCopy } from './copy.js';

export interface DecodedFile {
  readonly file: InputFile;
  /** The offset after any byte-order mark. */
  readonly start: number;
  readonly encoding: string;
}

export const SAMPLE_BYTES = 2 ** 17;

/** How much of a file is looked at before deciding something about it. */
export type Extent = 'sample' | 'whole';

const BYTE_ORDER_MARKS = [
  ['efbbbf', 'UTF-8'],
  ['fffe0000', 'UTF-32LE'],
  ['0000feff', 'UTF-32BE'],
  ['fffe', 'UTF-16LE'],
  ['feff', 'UTF-16BE'],
] as const;

export async function decodeFile(file: InputFile, context: OpenContext, extent: Extent): Promise<DecodedFile> {
  const head = readBytes(file, 0, 1024);
  const [mark = '', marked] = BYTE_ORDER_MARKS.find(([hex]) => head.toString('hex', 0, 4).startsWith(hex)) ?? [];
  const named = marked ?? context.options.get('encoding') ?? context.options.get('charset');
  const encoding = named ?? (context.defaults === 'spark' ? 'UTF-8' : await detect(file, head, context, extent));
  if (isUtf8Name(encoding)) return { file, start: mark.length / 2, encoding: 'UTF-8' };
  return { file: await writeCopy(file, decodedText(file, encoding), context), start: 0, encoding };
}

async function detect(file: InputFile, head: Buffer, context: OpenContext, extent: Extent): Promise<string> {
  const unmarked = unmarkedUtf16(head);
  if (unmarked) return unmarked;
  const end = extent === 'whole' ? file.size : Math.min(file.size, SAMPLE_BYTES);
  for (let offset = 0; offset < end;) {
    if (offset > 0) await pause(context.signal);
    const piece = readBytes(file, offset, Math.min(PIECE_BYTES, end - offset));
    const whole = offset + piece.length < file.size ? withoutLastCharacter(piece) : piece;
    if (!isUtf8(whole)) return isMostlyUtf8(whole) ? 'UTF-8' : guessCodePage(file, whole, context);
    // One valid character that is not ASCII settles it: what is invalid further on is a stray byte.
    if (!isAscii(whole) || offset + piece.length === end) break;
    offset += whole.length;
  }
  return 'UTF-8';
}

/** Separators, digits and line ends have a zero in every other byte. */
function unmarkedUtf16(head: Buffer): string | undefined {
  if (!head.includes(0)) return undefined;
  const zeros = [0, 0];
  head.forEach((byte, i) => (zeros[i % 2] += byte === 0 ? 1 : 0));
  if (Math.max(...zeros) < head.length / 4 || Math.min(...zeros) > head.length / 16) return undefined;
  return zeros[1] > zeros[0] ? 'UTF-16LE' : 'UTF-16BE';
}

function withoutLastCharacter(piece: Buffer): Buffer {
  const first = piece.subarray(-4).findLastIndex((byte) => (byte & 0xc0) !== 0x80);
  return first < 0 ? piece : piece.subarray(0, Math.max(0, piece.length - 4) + first);
}

/** Whether the words beyond ASCII are valid as often as not. A code page seldom gives a whole valid word by chance. */
function isMostlyUtf8(piece: Buffer): boolean {
  const words = piece.toString('latin1').match(/[\x80-\xff]+/g) ?? [];
  return 2 * words.filter((word) => isUtf8(Buffer.from(word, 'latin1'))).length >= words.length;
}

async function guessCodePage(file: InputFile, piece: Buffer, context: OpenContext): Promise<string> {
  const { likeliestCodePage } = await import('./code-page.js');
  const encoding = likeliestCodePage(piece);
  context.warn(`${file.name} is not UTF-8, and was read as ${encoding}. If that is wrong, set the option encoding.`);
  return encoding;
}

export function isUtf8Name(encoding: string): boolean {
  return /^utf-?8$/i.test(encoding);
}

interface Codec {
  readonly encoder: { write(text: string): Buffer };
  readonly decoder: { write(bytes: Buffer): string; end(): string | undefined };
}

export async function loadCodec(encoding: string): Promise<Codec> {
  const { default: iconv } = await import('iconv-lite');
  if (iconv.encodingExists(encoding))
    return { encoder: iconv.getEncoder(encoding), decoder: iconv.getDecoder(encoding) };
  throw new TsqlError('INVALID_PARAMETER_VALUE.CHARSET', {
    message: `There is no encoding named '${String(encoding)}'.`,
    hint: 'Usual ones are UTF-8, UTF-16, windows-1252, Shift_JIS and GBK.',
  });
}

async function* decodedText(file: InputFile, encoding: string): AsyncIterable<string> {
  const { decoder } = await loadCodec(encoding);
  // U+FFFD is how a decoder reports bad bytes, but UTF-16 and UTF-32 can also hold it as a character.
  const isUnicode = /^(utf|ucs)/i.test(encoding);
  let line = 1;
  function checked(text: string): string {
    const bad = text.search(isUnicode ? /\p{Surrogate}/u : /\ufffd/);
    line += (bad < 0 ? text : text.slice(0, bad)).match(/\n|\r(?=[^\n])/g)?.length ?? 0;
    if (bad >= 0) throw notInEncoding(encoding, { file: file.name, line });
    return text;
  }
  if (isUnicode && file.size % 2 === 1) throw notInEncoding(encoding, { file: file.name });
  for (const piece of piecesOf(file, 0)) yield checked(decoder.write(piece));
  yield checked(decoder.end() ?? '');
}

export function notInEncoding(encoding: string, place: Place): TsqlError {
  return new TsqlError('MALFORMED_CHARACTER_CODING', {
    message: `The file has bytes that are not valid ${encoding}.`,
    hint: "Correct them, or name the file's encoding with the option encoding, such as 'windows-1252'.",
    ...place,
  });
}
