/** The operators `& | ^ ~ << >> >>>`, and functions on single bits. */
import { commonType } from '../../../planner/coercion/common-type.js';
import { typeName } from '../../../planner/coercion/type-classes.js';
import { TsqlError } from '../../../planner/errors.js';
import { literal } from '../../../planner/logical/expression.js';
import { type DataType, INT, isInteger } from '../../../planner/types.js';
import { kernels } from '../../memory/heap.js';
import { widthOf } from '../../vector/storage.js';
import { infix } from '../core/operator.js';
import { type Definition, type Family, scalar, t, takes } from '../define.js';
import type { Coercion } from '../definition.js';
import { flatKernel } from '../flat-kernel.js';
import { bitsOf, wrapInteger } from '../values/integers.js';

const toOneIntegerType: Coercion = ([a, b], settings) => {
  const type = commonType([a.type, b.type], settings);
  if (type?.kind === 'void') return [INT, INT];
  return type && isInteger(type) ? [type, type] : undefined;
};

function operator(symbol: string, summary: string, kernel: typeof kernels.andBits): Definition {
  return scalar(infix(symbol), summary, [
    takes(t.integral, t.integral)
      .coerce(toOneIntegerType)
      .gives(([type]) => type)
      .total()
      .kernel(flatKernel(({ inputs: [a, b], count, out }, type) => kernel(a, b, count * widthOf(type), out))),
  ]);
}

function shift(name: string, symbol: string, summary: string, kernel: typeof kernels.shiftBitsLeft): Definition {
  const columnName = ([a, b]: readonly string[], alias: string): string =>
    alias === symbol ? `(${a} ${symbol} ${b})` : `${name}(${a}, ${b})`;
  return scalar({ name, aliases: [symbol], columnName }, summary, [
    takes(t.oneOf(t.int, t.bigint), t.int)
      .gives(([type]) => type)
      .total()
      .kernel(flatKernel(({ inputs: [a, b], count, out }, type) => kernel(widthOf(type), a, b, count, out))),
  ]);
}

function countBits(value: number | bigint | boolean): number {
  return BigInt.asUintN(64, BigInt(value)).toString(2).replaceAll('0', '').length;
}

function bitReader(type: DataType): (value: number | bigint, position: number) => number {
  return (value, position) => {
    if (position >= 0 && position < bitsOf(type)) return Number((BigInt(value) >> BigInt(position)) & 1n);
    throw new TsqlError('INVALID_PARAMETER_VALUE.BIT_POSITION_RANGE', {
      message: `${typeName(type)} has bits 0 to ${bitsOf(type) - 1}, and no bit ${position}.`,
    });
  };
}

export const bitwiseFunctions: Family = [
  operator('&', 'The bits that are set in both integers.', kernels.andBits),
  operator('|', 'The bits that are set in either integer.', kernels.orBits),
  operator('^', 'The bits that are set in just one of the integers.', kernels.xorBits),
  scalar({ name: '~', columnName: ([value]) => `~${value}` }, 'Flips every bit.', [
    takes(t.integral).rewrite(([value], { call }) =>
      call('^', value, literal(wrapInteger(-1n, value.type), value.type)),
    ),
  ]),
  shift('shiftleft', '<<', 'Shifts bits to the left.', kernels.shiftBitsLeft),
  shift('shiftright', '>>', 'Shifts bits to the right, keeping the sign.', kernels.shiftBitsRight),
  shift('shiftrightunsigned', '>>>', 'Shifts bits to the right, filling with zeros.', kernels.shiftBitsRightUnsigned),
  scalar('bit_count', 'How many bits are set, once the value is widened to 64 bits.', [
    takes(t.oneOf(t.integral, t.exactly(t.boolean)))
      .gives(t.int)
      .total()
      .compute(countBits),
  ]),
  scalar({ name: 'bit_get', aliases: ['getbit'] }, 'The bit at a position, where 0 is the lowest.', [
    takes(t.integral, t.int)
      .gives(t.tinyint)
      .prepare(({ types: [type] }) => bitReader(type)),
  ]),
];
