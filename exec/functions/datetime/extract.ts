/** `extract` and `date_part`, which name the field that they want of a moment or an interval. */
import { isAnsiInterval, typeName } from '../../../planner/coercion/type-classes.js';
import { TsqlError } from '../../../planner/errors.js';
import type { BindContext } from '../../../planner/functions.js';
import { type Expression, literal } from '../../../planner/logical/expression.js';
import { type DataType, DOUBLE, INT } from '../../../planner/types.js';
import { MICROS_PER_DAY, MICROS_PER_HOUR, MICROS_PER_MINUTE } from '../../datetime/clock.js';
import { unitsOf } from '../../datetime/interval.js';
import { type Definition, type Family, scalar, t, takes } from '../define.js';
import { fractionalSeconds } from './fields.js';

/** Each field, by the function that reads it from a date or timestamp, with the names that it goes by. */
const FIELD_NAMES: Readonly<Record<string, readonly string[]>> = {
  year: ['year', 'y', 'years', 'yr', 'yrs'],
  '#yearofweek': ['yearofweek'],
  quarter: ['quarter', 'qtr'],
  month: ['month', 'mon', 'mons', 'months'],
  weekofyear: ['week', 'w', 'weeks'],
  day: ['day', 'd', 'days'],
  dayofweek: ['dayofweek', 'dow'],
  weekday: ['dayofweek_iso', 'dow_iso'],
  dayofyear: ['doy'],
  hour: ['hour', 'h', 'hours', 'hr', 'hrs'],
  minute: ['minute', 'm', 'min', 'mins', 'minutes'],
  '#second': ['second', 's', 'sec', 'seconds', 'secs'],
};

/** Undefined for a type that is not an interval. */
function intervalUnits(type: DataType): readonly string[] | undefined {
  if (type.kind === 'calendarInterval') return ['year', 'month', 'day', 'hour', 'minute', 'second'];
  if (!isAnsiInterval(type)) return undefined;
  return type.kind === 'dayTimeInterval' ? unitsOf(type) : [type.from, type.to];
}

function bindField([field, source]: readonly Expression[], context: BindContext): Expression {
  const name = context.fold(field)?.value;
  if (name === null) return literal(null, DOUBLE);
  if (typeof name !== 'string') {
    throw new TsqlError('NON_FOLDABLE_ARGUMENT', { message: 'The field to extract must be a constant string.' });
  }
  const found = Object.entries(FIELD_NAMES).find(([, names]) => names.includes(name.toLowerCase()));
  const units = intervalUnits(source.type);
  if (!found || (units && !units.includes(found[1][0]))) {
    const choices = new Set(units ?? Object.values(FIELD_NAMES).map(([first]) => first));
    throw new TsqlError('INVALID_EXTRACT_FIELD', {
      message: `${typeName(source.type)} has no field '${name}'.`,
      hint: `Choose from ${[...choices].join(', ')}.`,
    });
  }
  const [reader, [unit]] = found;
  if (units) return context.call(`#interval_${unit}`, source);
  const value = context.call(reader, source);
  return reader === 'weekday' ? context.call('+', value, literal(1, INT)) : value;
}

function monthsField(unit: string, result: t.Fixed<number>, read: (months: number) => number): Definition {
  return scalar(`#interval_${unit}`, `The ${unit}s of an interval.`, [
    takes(t.yearMonthInterval).gives(result).total().compute(read),
    takes(t.calendarInterval)
      .gives(result)
      .total()
      .compute(([months]) => read(months)),
  ]);
}

function durationField<V>(unit: string, result: t.Fixed<V>, read: (micros: bigint, days: number) => V): Definition {
  return scalar(`#interval_${unit}`, `The ${unit}s of an interval.`, [
    takes(t.dayTimeInterval)
      .gives(result)
      .total()
      .compute((micros) => read(micros, 0)),
    takes(t.calendarInterval)
      .gives(result)
      .total()
      .compute(([, days, micros]) => read(micros, days)),
  ]);
}

export const extractFunctions: Family = [
  scalar(
    {
      name: 'extract',
      aliases: ['date_part', 'datepart'],
      columnName: ([field, source], name) => `${name}(${field}${name === 'date_part' ? ',' : ' FROM'} ${source})`,
    },
    'The named field of a date, timestamp or interval: year, yearofweek, quarter, month, week, day, dow, dow_iso, doy, hour, minute or second.',
    [takes(t.any, t.any).rewrite(bindField)],
  ),
  monthsField('year', t.int, (months) => (months / 12) | 0),
  monthsField('month', t.tinyint, (months) => (months % 12) | 0),
  durationField('day', t.int, (micros, days) => (days + Number(micros / MICROS_PER_DAY)) | 0),
  durationField('hour', t.tinyint, (micros) => Number((micros / MICROS_PER_HOUR) % 24n)),
  durationField('minute', t.tinyint, (micros) => Number((micros / MICROS_PER_MINUTE) % 60n)),
  durationField('second', fractionalSeconds, (micros) => micros % MICROS_PER_MINUTE),
];
