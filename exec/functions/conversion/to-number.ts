/** to_number and to_char. */
import { isDatetime } from '../../../planner/coercion/type-classes.js';
import { TsqlError } from '../../../planner/errors.js';
import type { BindContext } from '../../../planner/functions.js';
import { type Expression, literal } from '../../../planner/logical/expression.js';
import { decimalType, STRING, TIMESTAMP } from '../../../planner/types.js';
import { alwaysAs } from '../column-names.js';
import { type Family, rememberLast, scalar, t, takes, tryVariant } from '../define.js';
import { parsePicture, pictureReader, resultTypeOf, writeByPicture } from './picture.js';

const constantFormat = t.constant(t.string);

function binaryToChar([bytes, format]: readonly Expression[], { call }: BindContext): Expression {
  const name = format.kind === 'literal' ? String(format.value).toLowerCase() : '';
  if (name === 'hex' || name === 'base64') return call(name, bytes);
  if (name === 'utf-8') return call('decode', bytes, literal(name, STRING));
  throw new TsqlError('INVALID_PARAMETER_VALUE.BINARY_FORMAT', {
    message: `to_char writes BINARY as 'base64', 'hex' or 'utf-8', not as '${name}'.`,
  });
}

export const pictureFunctions: Family = [
  scalar('to_number', "Reads a DECIMAL by a format such as 'S$9,990.99'.", [
    takes(t.string, constantFormat)
      .gives((_, { constants: [, format] }) =>
        typeof format === 'string' ? resultTypeOf(parsePicture(format)) : decimalType(10, 0),
      )
      .prepare(() => {
        const readerFor = rememberLast((format: string) => pictureReader(parsePicture(format)));
        return (text, format) => {
          const value = readerFor(format)(text);
          if (value !== undefined) return value;
          throw new TsqlError('INVALID_FORMAT.MISMATCH_INPUT', {
            message: `'${text}' is not a number of the form '${format}'.`,
            hint: 'try_to_number gives NULL for such text.',
          });
        };
      }),
  ]),
  tryVariant('try_to_number', 'to_number'),
  scalar(
    { name: 'to_char', aliases: ['to_varchar'], columnName: alwaysAs('to_char') },
    'Writes a number by a format of `to_number`, a time by a pattern of `date_format`, or BINARY in an encoding.',
    [
      takes(t.decimal, constantFormat)
        .gives((_, { constants: [, format] }) => {
          if (typeof format === 'string') parsePicture(format);
          return STRING;
        })
        .total()
        .prepare(({ types: [{ scale }] }) => {
          const pictureFor = rememberLast(parsePicture);
          return (unscaled, format) => writeByPicture({ unscaled, scale }, pictureFor(format));
        }),
      takes(t.group('DATE | TIMESTAMP', isDatetime, TIMESTAMP), t.string).rewrite((args, { call }) =>
        call('date_format', ...args),
      ),
      takes(t.exactly(t.binary), constantFormat).rewrite(binaryToChar),
    ],
  ),
];
