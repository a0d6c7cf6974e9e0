/** Turns the partition folders above some files into typed columns. */
import { quoteName, TsqlError } from '../../../planner/errors.js';
import {
  BIGINT,
  DATE,
  decimalType,
  DOUBLE,
  formatType,
  INT,
  MAX_PRECISION,
  STRING,
  TIMESTAMP,
  type DataType,
  type Field,
  type Value,
} from '../../../planner/types.js';
import { valueCaster } from '../../functions/values/cast.js';
import { valueToText } from '../../functions/values/text.js';
import type { OpenContext } from '../format.js';
import type { ListedFile } from './listing.js';
import { partitionValues } from './partition-names.js';
import { fieldFinder } from './unify.js';

export interface PartitionColumn extends Field {
  /** One for each file. */
  readonly values: readonly Value[];
}

type Context = Pick<OpenContext, 'schema' | 'defaults' | 'settings'>;

/** Narrowest first, each with the look of its text. */
const CANDIDATES: readonly [DataType, RegExp][] = [
  [INT, /^[+-]?\d+$/],
  [BIGINT, /^[+-]?\d+$/],
  [decimalType(MAX_PRECISION, 0), /^[+-]?\d+$/],
  [DOUBLE, /^[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?$/i],
  [DATE, /^\d{4}-\d\d-\d\d$/],
  [TIMESTAMP, /^\d{4}-\d\d-\d\d( \d\d:\d\d:\d\d(\.\d{1,6})?)?$/],
];

export function partitionColumns(files: readonly ListedFile[], context: Context): PartitionColumn[] {
  const rows = files.map((file) => partitionValues(file.folders));
  const layouts = rows.map((row) => row.map(({ column }) => quoteName(column.toLowerCase())).join(', '));
  const odd = layouts.findIndex((layout) => layout !== layouts[0]);
  if (odd >= 0) {
    const describe = (i: number): string => `${files[i].name} is partitioned by ${layouts[i] || 'nothing'}`;
    throw new TsqlError('CONFLICTING_PARTITION_COLUMN_NAMES', {
      message: `${describe(0)}, but ${describe(odd)}.`,
      hint: 'Read them apart, or set the option recursiveFileLookup to ignore partition folders.',
    });
  }
  const findDeclared = fieldFinder(context.schema ?? []);
  return (rows[0] ?? []).map(({ column: name }, level) => {
    const texts = rows.map((row) => row[level].text);
    const type = context.schema?.[findDeclared(name)]?.type ?? inferType(texts, context);
    const cast = casterTo(type, context);
    const values = texts.map((text, i) => (text === null ? null : (cast(text) ?? refuse({ name, type }, files[i]))));
    return { name, type, values };
  });
}

function casterTo(type: DataType, { settings }: Context): (text: string) => Value {
  return valueCaster(STRING, type, { mode: 'try', timeZone: settings.timeZone });
}

/** With tsql's defaults a type must print each value as it is written, so `007` stays text. */
function inferType(texts: readonly (string | null)[], context: Context): DataType {
  const distinct = [...new Set(texts)].filter((text) => text !== null);
  const inference = context.settings.conf['spark.sql.sources.partitionColumnTypeInference.enabled'];
  if (distinct.length === 0 || inference === 'false') return STRING;
  const found = CANDIDATES.find(([type, look]) => {
    if (!distinct.every((text) => look.test(text))) return false;
    const [cast, print] = [casterTo(type, context), valueToText(type, context.settings)];
    return distinct.every((text) => {
      const value = cast(text);
      return value !== null && (context.defaults === 'spark' || print(value) === text);
    });
  });
  return found?.[0] ?? STRING;
}

function refuse({ name, type }: Field, file: ListedFile): never {
  throw new TsqlError('INVALID_PARTITION_VALUE', {
    message: `The folder's value for ${quoteName(name)} is no ${formatType(type)}.`,
    file: file.name,
  });
}
