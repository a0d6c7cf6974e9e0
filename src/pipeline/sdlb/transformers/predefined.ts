/** The one-to-one transformers that need no code. Each reads its attributes, and gives its function. */
import { quoteName } from '../../../../planner/errors.js';
import { BIGINT, DOUBLE, FLOAT, INT, SMALLINT, TINYINT, type DataType, type Field } from '../../../../planner/types.js';
import { callFunction } from '../../../dataframe/call.js';
import { expr, when, type Column } from '../../../dataframe/column.js';
import { at, atOnce, invalidAt } from '../../origin.js';
import type { Attributes, Setting } from '../attributes.js';
import { castColumns, column, fieldsOf, namesOf, sameName } from '../../columns.js';
import { runtimeConstant } from '../run-facts.js';
import type { ApplyToOne } from './transformer.js';

function expressionIn({ text, origin }: Setting): Column {
  return atOnce(origin, () => expr(text));
}

export function additionalColumns(attributes: Attributes): ApplyToOne {
  const constants = attributes.get('additionalColumns')?.entries ?? [];
  const derived = attributes.get('additionalDerivedColumns')?.entries ?? [];
  return async (input, call) => {
    let frame = input;
    for (const [name, setting] of constants) frame = frame.withColumn(name, await runtimeConstant(setting, call));
    for (const [name, setting] of derived) {
      frame = frame.withColumn(name, expressionIn(setting));
      if (call.phase === 'check') await at(setting.origin, () => fieldsOf(frame));
    }
    return frame;
  };
}

export function columnList(attributes: Attributes, attribute: 'columnWhitelist' | 'columnBlacklist'): ApplyToOne {
  const list = attributes.require(attribute);
  const listed = list.texts;
  return async (frame, { warn }) => {
    const names = namesOf(await fieldsOf(frame));
    for (const unknown of listed.filter((name) => !names.some((other) => sameName(name, other)))) {
      warn(`${list.origin.key}: There is no column ${quoteName(unknown)}.`);
    }
    const isListed = (name: string): boolean => listed.some((other) => sameName(name, other));
    return frame.drop(names.filter((name) => isListed(name) === (attribute === 'columnBlacklist')));
  };
}

export function filter(attributes: Attributes): ApplyToOne {
  const clause = attributes.require('filterClause');
  return (frame) => frame.filter(expressionIn(clause));
}

export function dataValidation(attributes: Attributes): ApplyToOne {
  const rules = attributes.require('rules').items.map((rule) => rule.read(readRule));
  const errorsColumn = attributes.get('errorsColumn')?.text ?? 'errors';
  return (frame) => {
    const messages = rules.flat().map(({ condition, message }) => when(expressionIn(condition).not(), message));
    const errors = callFunction('array', ...messages).cast('array<string>');
    return frame.withColumn(errorsColumn, callFunction('array_compact', errors));
  };
}

function readRule(attributes: Attributes): { condition: Setting; message: string }[] {
  if (attributes.get('type') && !attributes.type({ RowLevelValidationRule: true })) return [];
  const condition = attributes.require('condition');
  return [{ condition, message: attributes.get('errorMsg')?.text ?? `validation rule "${condition.text}" failed!` }];
}

export function lowerCaseNames(): ApplyToOne {
  return renaming((name) => name.toLowerCase());
}

export function standardizeNames(attributes: Attributes): ApplyToOne {
  const isOn = (name: string): boolean => attributes.get(name)?.flag ?? true;
  const replaces = attributes.get('replaceNonStandardSQLNameCharsWithUnderscores')?.flag ?? false;
  const removes = attributes.get('removeNonStandardSQLNameChars')?.flag ?? !replaces;
  if (removes && replaces) throw invalidAt(attributes.origin, 'Characters can be removed or replaced, but not both.');
  const [toAscii, splitsWords] = [isOn('normalizeToAscii'), isOn('camelCaseToLower')];
  return renaming((name) => {
    const letters = toAscii ? asciiOf(name) : name;
    const words = (splitsWords ? snakeCaseOf(letters) : letters).toLowerCase();
    return removes || replaces ? words.replace(/\W+/g, replaces ? '_' : '') : words;
  });
}

function renaming(rename: (name: string) => string): ApplyToOne {
  return async (frame) => frame.toDF(namesOf(await fieldsOf(frame)).map(rename));
}

/** An umlaut becomes its vowel and an e. Other letters lose their accents. */
function asciiOf(name: string): string {
  return name
    .normalize('NFD')
    .replace(/([aou])\u0308/gi, '$1e')
    .replace(/\P{ASCII}/gu, '');
}

/** A run of capitals begins a word. Underscores at the start stay, and others only part words. */
function snakeCaseOf(name: string): string {
  const rest = name.replace(/^_+/, '');
  const words = rest.split(/_|(?<![A-Z])(?=[A-Z])/).filter(Boolean);
  return name.slice(0, name.length - rest.length) + words.join('_');
}

export function standardizeTypes(): ApplyToOne {
  return (frame) => castColumns(frame, standardType);
}

function standardType({ type }: Field): DataType | undefined {
  if (type.kind !== 'decimal') return undefined;
  if (type.scale !== 0) return type.precision <= 7 ? FLOAT : DOUBLE;
  if (type.precision <= 2) return TINYINT;
  if (type.precision <= 4) return SMALLINT;
  return type.precision <= 10 ? INT : BIGINT;
}

/** On one machine there is nothing to redistribute, so there it only checks its attributes. */
export function repartition(attributes: Attributes): ApplyToOne {
  const tasks = attributes.require('numberOfTasksPerPartition').count;
  const keys = attributes.get('keyCols')?.texts.map(column) ?? [];
  return async (frame, { phase, cluster }) => {
    if (phase === 'check' && keys.length > 0) await frame.select(keys).schema();
    return cluster ? frame.repartition(tasks, keys) : frame;
  };
}
