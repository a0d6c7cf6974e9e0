/** Spark 2, and later versions in their LEGACY mode, count days before October 1582 by the Julian calendar. */
import { TsqlError } from '../../../../planner/errors.js';
import type { OpenContext } from '../../format.js';
import { SPARK_VERSION_KEY } from '../spec.js';
import type { Footer } from './footer.js';
import type { LeafColumn } from './schema.js';

/** Spark treats INT96 apart from other dates and times, and changed its calendar one release later. */
const FAMILIES = {
  datetime: { flag: 'org.apache.spark.legacyDateTime', gregorianSince: '3.0' },
  int96: { flag: 'org.apache.spark.legacyINT96', gregorianSince: '3.1' },
};

/** A file from Spark says which calendar it has. For any other, the user may. */
function isJulian(family: keyof typeof FAMILIES, { metadata }: Footer, { options, settings }: OpenContext): boolean {
  const option = `${family}RebaseMode`;
  const mode = options.get(option.toLowerCase()) ?? settings.conf[`spark.sql.parquet.${option}InRead`] ?? 'CORRECTED';
  if (!/^(legacy|corrected)$/i.test(mode)) {
    throw new TsqlError('INVALID_OPTIONS', { message: `${option} must be CORRECTED or LEGACY, not '${mode}'.` });
  }
  const version = metadata.get(SPARK_VERSION_KEY);
  const { flag, gregorianSince } = FAMILIES[family];
  return version === undefined ? /legacy/i.test(mode) : version < gregorianSince || metadata.has(flag);
}

/** Gives a function that marks the leaves whose values need moving to the Gregorian calendar. */
export function calendarMarker(footer: Footer, context: OpenContext): (leaf: LeafColumn) => LeafColumn {
  const [datetime, int96] = [isJulian('datetime', footer, context), isJulian('int96', footer, context)];
  return (leaf) => {
    const isAffected = leaf.type.kind === 'date' || leaf.type.kind === 'timestamp';
    return isAffected && (leaf.conversion === 'int96' ? int96 : datetime) ? { ...leaf, isJulian: true } : leaf;
  };
}
