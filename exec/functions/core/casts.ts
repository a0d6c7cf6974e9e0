/** `int(x)` and its like: casts written as calls. */
import { castModeOf } from '../../../planner/coercion/cast.js';
import { writtenCast } from '../../../planner/coercion/special-moments.js';
import { typeName } from '../../../planner/coercion/type-classes.js';
import { decimalType } from '../../../planner/types.js';
import { type Family, scalar, t, takes } from '../define.js';

const TARGETS = [
  t.boolean,
  t.tinyint,
  t.smallint,
  t.int,
  t.bigint,
  t.float,
  t.double,
  t.fixed(decimalType(10, 0)),
  t.string,
  t.binary,
  t.date,
  t.timestamp,
];

export const castFunctions: Family = TARGETS.map(({ type }) =>
  scalar({ name: type.kind, columnName: ([value]) => value }, `The value cast to ${typeName(type)}.`, [
    takes(t.any).rewrite(([value], context) =>
      writtenCast(value, { type, mode: castModeOf(context.settings) }, context),
    ),
  ]),
);
