/** Bytes to and from hexadecimal and Base64. */
import { TsqlError } from '../../../planner/errors.js';
import { isOn } from '../../../planner/switches.js';
import { BINARY, type Value } from '../../../planner/types.js';
import { type Family, scalar, t, takes } from '../define.js';

type Decoder = (text: string) => Uint8Array | null;

/** The same memory, with Buffer's methods. */
export function asBuffer(bytes: Uint8Array): Buffer {
  return Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);
}

function fromHex(text: string): Uint8Array | null {
  return /[^\da-f]/i.test(text) ? null : Buffer.from(text.length % 2 ? `0${text}` : text, 'hex');
}

/** Characters outside the alphabet are skipped, as in MIME. The padding may be missing, but not wrong. */
function fromBase64(text: string): Uint8Array | null {
  const [digits, ...afterPadding] = text.replace(/[^A-Za-z\d+/=]/g, '').split('=');
  const left = digits.length % 4;
  const isPaddedWell =
    afterPadding.length === 0 || (left > 0 && afterPadding.length >= 4 - left && !afterPadding.join(''));
  return left !== 1 && isPaddedWell ? Buffer.from(digits, 'base64') : null;
}

/** Only spaces are skipped, and padding must fill the last group exactly. */
function fromStrictBase64(text: string): Uint8Array | null {
  if (!/^[A-Za-z\d+/\s]*={0,2}$/.test(text)) return null;
  return text.endsWith('=') && text.replace(/\s/g, '').length % 4 !== 0 ? null : fromBase64(text);
}

function decoderNamed(format: string): Decoder | undefined {
  const name = format.toLowerCase();
  if (name === 'utf-8' || name === 'utf8') return (text) => Buffer.from(text);
  return name === 'hex' ? fromHex : name === 'base64' ? fromStrictBase64 : undefined;
}

function malformed(text: string, format: string): never {
  throw new TsqlError('CONVERSION_INVALID_INPUT', {
    message: `'${text.slice(0, 100)}' is not valid ${format}.`,
    hint: 'try_to_binary gives NULL for such text.',
  });
}

function checkFormat(format: Value | undefined): void {
  if (typeof format !== 'string' || decoderNamed(format)) return;
  throw new TsqlError('DATATYPE_MISMATCH.INVALID_ARG_VALUE', {
    message: `to_binary reads 'hex', 'base64' or 'utf-8', not '${format}'.`,
  });
}

const optionalFormat = t.optional(t.constant(t.string));

export const binaryTextFunctions: Family = [
  scalar('hex', 'A BIGINT, or the bytes of a string or binary value, in hexadecimal.', [
    takes(t.bigint)
      .gives(t.string)
      .total()
      .compute((value) => BigInt.asUintN(64, value).toString(16).toUpperCase()),
    takes(t.binary)
      .gives(t.string)
      .total()
      .compute((bytes) => asBuffer(bytes).toString('hex').toUpperCase()),
    takes(t.string).rewrite(([text], { call }) => call('hex', call('binary', text))),
  ]),
  scalar('unhex', 'The bytes that hexadecimal digits stand for, or NULL.', [
    takes(t.string).gives(t.binary).total().compute(fromHex),
  ]),
  scalar('base64', 'Bytes in Base64, in lines of 76 characters.', [
    takes(t.binary)
      .gives(t.string)
      .total()
      .prepare(({ settings }) => {
        const breaksLines = isOn(settings, 'chunkBase64String.enabled');
        return (bytes) => {
          const text = asBuffer(bytes).toString('base64');
          return breaksLines ? text.replace(/.{76}(?=.)/g, '$&\r\n') : text;
        };
      }),
  ]),
  scalar('unbase64', 'The bytes that Base64 text stands for.', [
    takes(t.string)
      .gives(t.binary)
      .compute((text) => fromBase64(text) ?? malformed(text, 'base64')),
  ]),
  scalar('to_binary', "Reads bytes from text in 'hex', the default, or in 'base64' or 'utf-8'.", [
    takes(t.string, optionalFormat)
      .gives((_, { constants: [, format] }) => {
        checkFormat(format);
        return BINARY;
      })
      .compute((text, format = 'hex') => decoderNamed(format)?.(text) ?? malformed(text, format)),
  ]),
  scalar('try_to_binary', 'As `to_binary`, but gives NULL for bad text or an unknown format.', [
    takes(t.string, optionalFormat)
      .gives(t.binary)
      .total()
      .compute((text, format = 'hex') => decoderNamed(format)?.(text) ?? null),
  ]),
];
