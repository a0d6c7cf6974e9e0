/** format_string, with the conversions of Java's Formatter. */
import { typeName } from '../../../planner/coercion/type-classes.js';
import { notImplemented } from '../../../planner/errors.js';
import { type DataType, isFloating, isNested, STRING, type Value } from '../../../planner/types.js';
import { storageOf } from '../../vector/storage.js';
import { type Family, rememberLast, scalar, t, takes } from '../define.js';
import { bitsOf } from '../values/integers.js';
import { valueToText } from '../values/text.js';
import { printFloating, printInteger } from './printf-numbers.js';
import { badFormat, parseFormat, type Specifier } from './printf-syntax.js';

type Printer = (value: t.Present) => string;

/** Java sees dates, timestamps and intervals as the integers that store them. */
function isStoredAsInteger(type: DataType): boolean {
  return type.kind !== 'decimal' && ['i32', 'i64'].includes(storageOf(type));
}

function plainPrinter(type: DataType): Printer {
  if (isStoredAsInteger(type)) return String;
  if (type.kind === 'binary' || (isNested(type) && type.kind !== 'array')) {
    throw notImplemented(`%s of ${typeName(type)} in format_string; cast it to STRING first`);
  }
  if (type.kind !== 'array') return valueToText(type, { ansi: false, timeZone: 'UTC' });
  const element = plainPrinter(type.element);
  return (value) => `[${(value as Value[]).map((item) => (item === null ? 'null' : element(item))).join(',')}]`;
}

function printCharacter(code: number): string {
  if (code < 0 || code > 0x10ffff) throw badFormat(`%c cannot print the code point ${code}.`);
  return String.fromCodePoint(code);
}

function printerFor(specifier: Specifier, type: DataType): Printer {
  const { conversion, precision } = specifier;
  if (conversion === 'b') return (value) => String(value !== false).slice(0, precision);
  if (conversion === 's') {
    const print = plainPrinter(type);
    return (value) => print(value).slice(0, precision);
  }
  if (conversion === 'c' && storageOf(type) === 'i32') return (value) => printCharacter(value as number);
  if ('dox'.includes(conversion) && isStoredAsInteger(type)) {
    const bits = Math.min(bitsOf(type), storageOf(type) === 'i32' ? 32 : 64);
    return (value) => printInteger(BigInt(value as number | bigint), bits, specifier);
  }
  if ('efg'.includes(conversion) && isFloating(type)) return (value) => printFloating(value as number, specifier);
  return () => {
    const wanted = 'efg'.includes(conversion) ? 'DOUBLE' : 'INT';
    throw badFormat(`${specifier.text} cannot print ${typeName(type)}.`, `Cast it to ${wanted}, or use %s.`);
  };
}

function justify(text: string, { flags, width, isUpperCase }: Specifier): string {
  const cased = isUpperCase ? text.toUpperCase() : text;
  return flags.includes('-') ? cased.padEnd(width) : cased.padStart(width);
}

function compilePiece(piece: string | Specifier, types: readonly DataType[]): (values: readonly Value[]) => string {
  if (typeof piece === 'string') return () => piece;
  if (piece.conversion === '%') return () => justify('%', piece);
  const { argument, conversion, precision, text } = piece;
  if (argument >= types.length) throw badFormat(`There is no argument for ${text}.`);
  const print = printerFor(piece, types[argument]);
  const ifNull = (conversion === 'b' ? 'false' : 'null').slice(0, precision);
  return (values) => justify(values[argument] === null ? ifNull : print(values[argument]), piece);
}

export const printfFunctions: Family = [
  scalar({ name: 'format_string', aliases: ['printf'] }, "Fills in a format such as '%s: %05.1f', as Java does.", [
    takes(t.string, t.rest(t.nullable(t.any)))
      .gives(STRING)
      .prepare(({ types: [, ...types] }) => {
        const compile = rememberLast((format: string) =>
          parseFormat(format).map((piece) => compilePiece(piece, types)),
        );
        return (format, values) => compile(format).reduce((text, piece) => text + piece(values), '');
      }),
  ]),
];
