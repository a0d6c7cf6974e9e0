/**
 * Spark's settings that change answers. A value that tsql does not honour is refused, since to ignore it would give
 * other rows in silence. Not listed are those that tune a cluster, and those that only allow what is else an error.
 */
import { notImplemented, TsqlError } from './errors.js';
import type { Conf, Semantics } from './settings.js';

const PREFIX = 'spark.sql.';
const OFF_OR_ON = ['false', 'true'];
const ON_OR_OFF = ['true', 'false'];
const ALWAYS_OFF = ['false'];
const ALWAYS_ON = ['true'];

/** The values that tsql honours. The first is the default. */
const SWITCHES = {
  'ansi.doubleQuotedIdentifiers': ALWAYS_OFF,
  'ansi.relationPrecedence': ALWAYS_OFF,
  caseSensitive: ALWAYS_OFF,
  charAsVarchar: OFF_OR_ON,
  'chunkBase64String.enabled': ON_OR_OFF,
  'decimalOperations.allowPrecisionLoss': ON_OR_OFF,
  defaultCatalog: ['spark_catalog'],
  'function.concatBinaryAsString': ALWAYS_OFF,
  'function.eltOutputAsString': ALWAYS_OFF,
  groupByAliases: ON_OR_OFF,
  groupByOrdinal: ON_OR_OFF,
  'json.enableExactStringParsing': ALWAYS_ON,
  'json.enablePartialResults': ALWAYS_ON,
  'jsonGenerator.ignoreNullFields': ON_OR_OFF,
  'legacy.allowHashOnMapType': OFF_OR_ON,
  'legacy.allowNegativeScaleOfDecimal': ALWAYS_OFF,
  'legacy.allowNullComparisonResultInArraySort': OFF_OR_ON,
  'legacy.castComplexTypesToString.enabled': ALWAYS_OFF,
  'legacy.charVarcharAsString': OFF_OR_ON,
  'legacy.codingErrorAction': OFF_OR_ON,
  'legacy.consecutiveStringLiterals.enabled': ALWAYS_OFF,
  'legacy.createEmptyCollectionUsingStringType': ALWAYS_OFF,
  'legacy.ctePrecedencePolicy': ['CORRECTED', 'EXCEPTION', 'LEGACY'],
  'legacy.decimal.retainFractionDigitsOnTruncate': ALWAYS_OFF,
  'legacy.disableMapKeyNormalization': ALWAYS_OFF,
  'legacy.exponentLiteralAsDecimal.enabled': ALWAYS_OFF,
  'legacy.followThreeValuedLogicInArrayExists': ALWAYS_ON,
  'legacy.fromDayTimeString.enabled': ALWAYS_OFF,
  'legacy.groupingIdWithAppendedUserGroupBy': ALWAYS_OFF,
  'legacy.histogramNumericPropagateInputType': ALWAYS_ON,
  'legacy.integerGroupingId': ALWAYS_OFF,
  'legacy.interval.enabled': ALWAYS_OFF,
  'legacy.javaCharsets': OFF_OR_ON,
  'legacy.json.allowEmptyString.enabled': ALWAYS_OFF,
  'legacy.keepCommandOutputSchema': ALWAYS_OFF,
  'legacy.keepPartitionSpecAsStringLiteral': ALWAYS_OFF,
  'legacy.literal.pickMinimumPrecision': ALWAYS_ON,
  'legacy.lpadRpadAlwaysReturnString': ALWAYS_OFF,
  'legacy.negativeIndexInArrayInsert': OFF_OR_ON,
  'legacy.noCharPaddingInPredicate': ALWAYS_OFF,
  'legacy.nullValueWrittenAsQuotedEmptyStringCsv': ALWAYS_OFF,
  'legacy.parquet.nanosAsLong': ALWAYS_OFF,
  'legacy.parseNullPartitionSpecAsStringLiteral': ALWAYS_OFF,
  'legacy.parser.havingWithoutGroupByAsWhere': OFF_OR_ON,
  'legacy.percentileDiscCalculation': ALWAYS_OFF,
  'legacy.scalarSubqueryCountBugBehavior': ALWAYS_OFF,
  // When on, this is refused only by a query that it would change. So is the LEGACY parser policy.
  'legacy.setopsPrecedence.enabled': OFF_OR_ON,
  'legacy.sizeOfNull': ON_OR_OFF,
  'legacy.statisticalAggregate': ALWAYS_OFF,
  'legacy.timeParserPolicy': ['CORRECTED', 'EXCEPTION', 'LEGACY'],
  'legacy.truncateForEmptyRegexSplit': ALWAYS_OFF,
  'legacy.typeCoercion.datetimeToString.enabled': ALWAYS_OFF,
  'legacy.useCurrentConfigsForView': OFF_OR_ON,
  mapKeyDedupPolicy: ['EXCEPTION', 'LAST_WIN'],
  orderByOrdinal: ON_OR_OFF,
  'parquet.binaryAsString': OFF_OR_ON,
  'parquet.fieldId.read.enabled': ALWAYS_OFF,
  'parquet.inferTimestampNTZ.enabled': ALWAYS_ON,
  'parquet.int96TimestampConversion': ALWAYS_OFF,
  'parquet.outputTimestampType': ['TIMESTAMP_MICROS', 'INT96'],
  'parser.escapedStringLiterals': ALWAYS_OFF,
  'parser.quotedRegexColumnNames': ALWAYS_OFF,
  preserveCharVarcharTypeInfo: ALWAYS_OFF,
  readSideCharPadding: ALWAYS_ON,
  'sources.partitionColumnTypeInference.enabled': ON_OR_OFF,
  'sources.partitionOverwriteMode': ['STATIC', 'DYNAMIC'],
  'stableDerivedColumnAlias.enabled': ALWAYS_OFF,
  storeAssignmentPolicy: ['ANSI', 'LEGACY'],
  timestampType: ['TIMESTAMP_LTZ'],
  'variable.substitute': ON_OR_OFF,
};

/** Without `spark.sql.` in front. */
export type Switch = keyof typeof SWITCHES;

/** The value in force, spelt as in the table. */
export function switchValue({ conf }: { readonly conf: Conf }, name: Switch): string {
  return spelling(SWITCHES[name], conf[PREFIX + name] ?? '') ?? SWITCHES[name][0];
}

export function isOn(settings: { readonly conf: Conf }, name: Switch): boolean {
  return switchValue(settings, name) === 'true';
}

/** Equal for settings under which every expression has the same value. Empty where there are none. */
export function semanticsKey(semantics: Semantics | undefined): string {
  if (!semantics) return '';
  const switches = Object.entries(semantics.conf).filter(([key]) => honouredValues(key));
  return [semantics.ansi, semantics.timeZone, ...switches].join();
}

export function defaultOfSwitch(key: string): string | undefined {
  return honouredValues(key)?.[0];
}

export function switchDefaults(): [key: string, value: string][] {
  return Object.entries(SWITCHES).map(([name, values]) => [PREFIX + name, values[0]]);
}

export function checkSwitches(conf: Conf): void {
  for (const [key, text] of Object.entries(conf)) {
    const values = honouredValues(key);
    if (!values || spelling(values, text)) continue;
    const isFlag = OFF_OR_ON.includes(values[0]);
    if (!isFlag || spelling(OFF_OR_ON, text)) throw notImplemented(`${key}=${text.trim()}`);
    throw new TsqlError('INVALID_CONF_VALUE', { message: `${key} must be true or false, not '${text}'.` });
  }
}

function honouredValues(key: string): readonly string[] | undefined {
  const name = key.slice(PREFIX.length);
  return key.startsWith(PREFIX) && Object.hasOwn(SWITCHES, name) ? SWITCHES[name as Switch] : undefined;
}

function spelling(values: readonly string[], text: string): string | undefined {
  return values.find((value) => value.toLowerCase() === text.trim().toLowerCase());
}
