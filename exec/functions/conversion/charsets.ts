/** Strings to and from the character sets that Spark knows, and checks of UTF-8. */
import { isUtf8 } from 'node:buffer';
import { createRequire } from 'node:module';
import { castToCommonType } from '../../../planner/coercion/cast.js';
import { TsqlError } from '../../../planner/errors.js';
import type { BindContext } from '../../../planner/functions.js';
import { type Expression, literal } from '../../../planner/logical/expression.js';
import type { Settings } from '../../../planner/settings.js';
import { STRING } from '../../../planner/types.js';
import { isOn } from '../../../planner/switches.js';
import { type Definition, type Family, type Overload, rememberLast, scalar, t, takes, tryVariant } from '../define.js';
import { asBuffer } from './binary-text.js';

/** Both directions put a replacement in place of what they cannot convert, and a check finds out whether they must. */
interface Charset {
  encode(text: string): Buffer;
  decode(bytes: Buffer): string;
  /** Left out if it has every character. */
  firstLacking?(text: string): string | undefined;
  isValid(bytes: Buffer, decoded: string): boolean;
}

const REPLACEMENT = '\ufffd';

function singleByte(foreign: RegExp): Charset {
  return {
    firstLacking: (text) => text.match(foreign)?.[0],
    encode: (text) => Buffer.from(text.replace(foreign, '?'), 'latin1'),
    decode: (bytes) => bytes.toString('latin1').replace(foreign, REPLACEMENT),
    isValid: (_, decoded) => !decoded.includes(REPLACEMENT),
  };
}

function utf16(order: 'be' | 'le'): Charset {
  const encode = (text: string): Buffer =>
    order === 'le' ? Buffer.from(text, 'utf16le') : Buffer.from(text, 'utf16le').swap16();
  const decode = (bytes: Buffer): string => {
    const units = Buffer.from(bytes.subarray(0, bytes.length - (bytes.length % 2)));
    const text = (order === 'le' ? units : units.swap16()).toString('utf16le');
    return text.replace(/\p{Surrogate}/gu, REPLACEMENT) + REPLACEMENT.repeat(bytes.length % 2);
  };
  return { encode, decode, isValid: (bytes, decoded) => encode(decoded).equals(bytes) };
}

function utf32(order: 'be' | 'le'): Charset {
  const encode = (text: string): Buffer => {
    const bytes = Buffer.from(
      Uint32Array.from(Array.from(text), (character) => character.codePointAt(0) as number).buffer,
    );
    return order === 'le' ? bytes : bytes.swap32();
  };
  const decode = (bytes: Buffer): string => {
    let text = '';
    for (let at = 0; at < bytes.length; at += 4) {
      const code = at + 4 > bytes.length ? Infinity : order === 'le' ? bytes.readUInt32LE(at) : bytes.readUInt32BE(at);
      text += code > 0x10ffff ? REPLACEMENT : String.fromCodePoint(code);
    }
    return text;
  };
  return { encode, decode, isValid: (bytes, decoded) => encode(decoded).equals(bytes) };
}

/** Reads either byte order by its mark, and big-endian without one. Writes big-endian, after `written`. */
function marked(charsetFor: (order: 'be' | 'le') => Charset, written: string): Charset {
  const [big, little] = [charsetFor('be'), charsetFor('le')];
  const littleMark = little.encode('\ufeff');
  const decodeMarked = (bytes: Buffer): [Charset, string] => {
    const charset = littleMark.equals(bytes.subarray(0, littleMark.length)) ? little : big;
    return [charset, charset.decode(bytes)];
  };
  return {
    encode: (text) => big.encode(text && written + text),
    decode: (bytes) => decodeMarked(bytes)[1].replace(/^\ufeff/, ''),
    isValid(bytes) {
      const [charset, decoded] = decodeMarked(bytes);
      return charset.isValid(bytes, decoded);
    },
  };
}

/** Any other character set, which needs a package that is slow to load. */
function legacyCharset(name: string): Charset | undefined {
  const iconv = createRequire(import.meta.url ?? process.argv[1])('iconv-lite') as typeof import('iconv-lite');
  if (!iconv.encodingExists(name)) return undefined;
  const [encode, decode] = [(text: string) => iconv.encode(text, name), (bytes: Buffer) => iconv.decode(bytes, name)];
  return {
    encode,
    decode,
    firstLacking: (text) => Array.from(text).find((character) => decode(encode(character)) !== character),
    isValid: (_, decoded) => !decoded.includes(REPLACEMENT),
  };
}

function charsetNamed(name: string, { conf }: Settings): Charset {
  const allowsAny = isOn({ conf }, 'legacy.javaCharsets');
  const charset = standardCharset(name) ?? (allowsAny ? legacyCharset(name) : undefined);
  if (charset) return charset;
  throw new TsqlError('INVALID_PARAMETER_VALUE.CHARSET', {
    message: `'${name}' is not one of UTF-8, UTF-16, UTF-16BE, UTF-16LE, UTF-32, ISO-8859-1 and US-ASCII.`,
    hint: allowsAny ? undefined : 'SET spark.sql.legacy.javaCharsets=true to allow other character sets.',
  });
}

function standardCharset(name: string): Charset | undefined {
  switch (name.toLowerCase()) {
    case 'utf-8':
      return {
        encode: (text) => Buffer.from(text),
        decode: (bytes) => bytes.toString(),
        isValid: (bytes) => isUtf8(bytes),
      };
    case 'us-ascii':
      return singleByte(/[\x80-\u{10ffff}]/gu);
    case 'iso-8859-1':
      return singleByte(/[\u0100-\u{10ffff}]/gu);
    case 'utf-16be':
      return utf16('be');
    case 'utf-16le':
      return utf16('le');
    case 'utf-16':
      return marked(utf16, '\ufeff');
    case 'utf-32':
      return marked(utf32, '');
    default:
      return undefined;
  }
}

function replacesBadCharacters({ conf }: Settings): boolean {
  return isOn({ conf }, 'legacy.codingErrorAction');
}

function malformedCoding(message: string): TsqlError {
  return new TsqlError('MALFORMED_CHARACTER_CODING', {
    message,
    hint: 'SET spark.sql.legacy.codingErrorAction=true to replace such characters.',
  });
}

const encode = takes(t.string, t.string)
  .gives(t.binary)
  .prepare(({ settings }) => {
    const charsetFor = rememberLast((name: string) => charsetNamed(name, settings));
    return (text, name) => {
      const charset = charsetFor(name);
      const lacking = charset.firstLacking?.(text);
      if (lacking && !replacesBadCharacters(settings)) throw malformedCoding(`${name} has no character '${lacking}'.`);
      return charset.encode(text);
    };
  });

const decode = takes(t.binary, t.string)
  .gives(t.string)
  .prepare(({ settings }) => {
    const charsetFor = rememberLast((name: string) => charsetNamed(name, settings));
    return (bytes, name) => {
      const charset = charsetFor(name);
      const text = charset.decode(asBuffer(bytes));
      if (charset.isValid(asBuffer(bytes), text) || replacesBadCharacters(settings)) return text;
      throw malformedCoding(`The bytes given to decode are not valid ${name}.`);
    };
  });

/** `decode(value, search, result, …[, otherwise])` is a CASE in which NULL matches NULL. */
function decodeAsCase([value, ...rest]: readonly Expression[], { call, settings }: BindContext): Expression {
  const searches = rest.slice(0, -1).filter((_, i) => i % 2 === 0);
  const given = rest.filter((_, i) => i % 2 === 1);
  const otherwise = rest.length % 2 === 1 ? rest[rest.length - 1] : literal(null, STRING);
  const results = castToCommonType([...given, otherwise], 'the results of decode', settings);
  const branches = searches.map((search, i) => ({ when: call('<=>', value, search), then: results[i] }));
  return { kind: 'case', branches, otherwise: results[branches.length], type: results[0].type };
}

/** A string reaches these functions as bytes, because reading it as text would already mend it. */
function onUtf8(name: string, summary: string, overload: Overload): Definition {
  return scalar(name, summary, [
    takes(t.string).rewrite(([text], { call }) =>
      call(name, text.kind === 'cast' && text.input.type.kind === 'binary' ? text.input : call('binary', text)),
    ),
    overload,
  ]);
}

function validated(bytes: Uint8Array): string {
  if (isUtf8(bytes)) return asBuffer(bytes).toString();
  throw new TsqlError('INVALID_UTF8_STRING', {
    message: 'The string is not valid UTF-8.',
    hint: 'make_valid_utf8 mends such strings, and try_validate_utf8 gives NULL for them.',
  });
}

export const charsetFunctions: Family = [
  scalar('encode', 'The bytes of a string in a character set.', [encode]),
  scalar(
    'decode',
    'Reads bytes in a character set. With more arguments, the result paired with the first equal value.',
    [decode, takes(t.any, t.any, t.any, t.rest(t.any)).rewrite(decodeAsCase)],
  ),
  onUtf8('is_valid_utf8', 'Whether a string is valid UTF-8.', takes(t.binary).gives(t.boolean).total().compute(isUtf8)),
  onUtf8(
    'make_valid_utf8',
    'Puts U+FFFD in place of bytes that are not valid UTF-8.',
    takes(t.binary)
      .gives(t.string)
      .total()
      .compute((bytes) => asBuffer(bytes).toString()),
  ),
  onUtf8(
    'validate_utf8',
    'Gives the string back if it is valid UTF-8, and else fails.',
    takes(t.binary).gives(t.string).compute(validated),
  ),
  tryVariant('try_validate_utf8', 'validate_utf8'),
];
