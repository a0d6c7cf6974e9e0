/** Finds the types of a CSV file on the cluster. Spark's own inference would read `007` as 7. */
import type { Options } from '../../../exec/formats/format.js';
import { quoteName } from '../../../planner/errors.js';
import { printIdentifier, printString } from '../../../planner/sql/print.js';
import {
  BIGINT,
  BOOLEAN,
  DATE,
  DOUBLE,
  formatType,
  STRING,
  TIMESTAMP,
  type DataType,
  type Field,
} from '../../../planner/types.js';
import { valuesOf } from '../download.js';
import type { Link } from '../link.js';
import { INPUT, over, relationOf, type Reading } from './reading.js';

/** Gives the SQL that tests whether the type holds a value, unchanged. */
type Test = (value: string, options: Options) => string;

const WHOLE = '-?(0|[1-9]\\d*)';
const DAY = '\\d{4}-\\d\\d-\\d\\d';
const TIME = '[ T]\\d\\d:\\d\\d:\\d\\d(\\.\\d{1,6})?(Z|[+-]\\d\\d:\\d\\d)?';

const matches = (value: string, pattern: string): string => `${value} RLIKE ${printString(`^(${pattern})\\z`)}`;
const casts = (value: string, type: string): string => `try_cast(${value} AS ${type}) IS NOT NULL`;

function timeTest(option: string, pattern: string): Test {
  return (value, options) => {
    const format = options.get(option);
    if (format !== undefined) return `try_to_timestamp(${value}, ${printString(format)}) IS NOT NULL`;
    return `${matches(value, pattern)} AND ${casts(value, 'TIMESTAMP')}`;
  };
}

function doubleTest(value: string): string {
  const digits = (text: string): string => `regexp_replace(${text}, '[eE].*|[-.]', '')`;
  const significant = (text: string): string => `trim(BOTH '0' FROM ${digits(text)})`;
  const again = `CAST(try_cast(${value} AS DOUBLE) AS STRING)`;
  const isNumber = matches(value, `${WHOLE}(\\.\\d+)?([eE][+-]?\\d\\d?)?`);
  const isExact = `length(${significant(value)}) <= 15 OR ${significant(value)} = ${significant(again)}`;
  return `${matches(value, 'NaN|-?Infinity')} OR ${isNumber} AND (${isExact})`;
}

/** In order of preference. */
const CANDIDATES: readonly (readonly [DataType, Test])[] = [
  [BOOLEAN, (value) => `lower(${value}) IN ('true', 'false')`],
  [DATE, timeTest('dateformat', DAY)],
  [TIMESTAMP, timeTest('timestampformat', `${DAY}(${TIME})?`)],
  [BIGINT, (value) => `${matches(value, WHOLE)} AND ${casts(value, 'BIGINT')}`],
  [DOUBLE, doubleTest],
];

/** It reads the files once. `sampled` has the types that their first lines would get on this machine. */
export async function inferCsvTypes(
  reading: Reading,
  sampled: readonly Field[],
  { name: table, link, warn }: { name: string; link: Link; warn(message: string): void },
): Promise<Field[]> {
  const asText = sampled.map(({ name }) => ({ name, type: STRING }));
  if (reading.options.get('inferschema')?.toLowerCase() === 'false' || sampled.length === 0) return asText;
  const items = sampled.map(({ name }) => {
    const value = printIdentifier(name);
    const tests = CANDIDATES.map(
      ([, test]) => `every(${test(value, reading.options)}) FILTER (WHERE ${value} IS NOT NULL)`,
    );
    return `array(${tests.join(', ')})`;
  });
  const text = relationOf({ ...reading, schema: asText });
  const [verdicts] = await valuesOf(over(text, `SELECT ${items.join(', ')} FROM ${INPUT}`), link);

  return sampled.map(({ name, type: local }, i) => {
    const [type] = CANDIDATES[(verdicts[i] as boolean[]).indexOf(true)] ?? [STRING];
    if (type === STRING && local.kind !== 'string') {
      const looks = `it begins like a ${formatType(local)}, but not all its values are written as Spark reads one`;
      warn(`The column ${quoteName(name)} of ${table} is read as text: ${looks}.`);
    }
    return { name, type };
  });
}
