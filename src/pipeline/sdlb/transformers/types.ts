/** Every transformer, by the names that a configuration can give it. */
import type { DataFrame } from '../../../dataframe/dataframe.js';
import { invalidAt } from '../../origin.js';
import type { Attributes, Setting } from '../attributes.js';
import { codeToMany, codeToOne } from './code.js';
import { joinOfTwo } from './join.js';
import * as predefined from './predefined.js';
import { sparkCodeToMany, sparkCodeToOne } from './spark-code.js';
import { sqlToMany, sqlToOne } from './sql.js';
import { useNamed, type ApplyToMany, type ApplyToOne, type ManyToMany, type OneToOne } from './transformer.js';

/** With its default `name`. */
type OneToOneType = readonly [string, (attributes: Attributes) => ApplyToOne];
type ManyToManyType = (attributes: Attributes) => ApplyToMany;

const SQL: OneToOneType = ['sqlTransform', sqlToOne];
const PYTHON: OneToOneType = ['pythonSparkTransform', (attributes) => sparkCodeToOne(attributes, 'python')];
const SCALA: OneToOneType = ['scalaSparkTransform', (attributes) => sparkCodeToOne(attributes, 'scala')];
const pythonToMany: ManyToManyType = (attributes) => sparkCodeToMany(attributes, 'python');
const scalaToMany: ManyToManyType = (attributes) => sparkCodeToMany(attributes, 'scala');

const ONE_TO_ONE: Readonly<Record<string, OneToOneType>> = {
  SQLDfTransformer: SQL,
  PythonCodeDfTransformer: PYTHON,
  PythonCodeSparkDfTransformer: PYTHON,
  ScalaCodeDfTransformer: ['scalaTransform', SCALA[1]],
  ScalaCodeSparkDfTransformer: SCALA,
  JavaScriptCodeDfTransformer: ['javaScriptTransform', (attributes) => codeToOne(attributes, 'javascript')],
  TypeScriptCodeDfTransformer: ['typeScriptTransform', (attributes) => codeToOne(attributes, 'typescript')],
  AdditionalColumnsTransformer: ['additionalColumns', predefined.additionalColumns],
  BlacklistTransformer: ['blacklist', (attributes) => predefined.columnList(attributes, 'columnBlacklist')],
  WhitelistTransformer: ['whitelist', (attributes) => predefined.columnList(attributes, 'columnWhitelist')],
  FilterTransformer: ['filter', predefined.filter],
  DataValidationTransformer: ['dataValidation', predefined.dataValidation],
  ColNamesLowercaseTransformer: ['colNamesLowercase', predefined.lowerCaseNames],
  StandardizeColNamesTransformer: ['colNamesLowercase', predefined.standardizeNames],
  StandardizeDatatypesTransformer: ['standardizeDatatypes', predefined.standardizeTypes],
  StandardizeSparkDatatypesTransformer: ['standardizeSparkDatatypes', predefined.standardizeTypes],
  RepartitionTransformer: ['repartition', predefined.repartition],
  SparkRepartitionTransformer: ['sparkRepartition', predefined.repartition],
};

const MANY_TO_MANY: Readonly<Record<string, ManyToManyType>> = {
  SQLDfsTransformer: sqlToMany,
  PythonCodeDfsTransformer: pythonToMany,
  PythonCodeSparkDfsTransformer: pythonToMany,
  ScalaCodeDfsTransformer: scalaToMany,
  ScalaCodeSparkDfsTransformer: scalaToMany,
  JavaScriptCodeDfsTransformer: (attributes) => codeToMany(attributes, 'javascript'),
  TypeScriptCodeDfsTransformer: (attributes) => codeToMany(attributes, 'typescript'),
  TwoInputJoinTransformer: joinOfTwo,
  DfTransformerWrapperDfsTransformer: wrapper,
};

/** The deprecated `transformer` has no type. The first of these attributes that it has decides. */
const OLD_ONE_TO_ONE = { scalaFile: SCALA, scalaCode: SCALA, sqlCode: SQL, pythonFile: PYTHON, pythonCode: PYTHON };
const OLD_MANY_TO_MANY = { scalaFile: scalaToMany, scalaCode: scalaToMany, sqlCode: sqlToMany };

const REWRITE_HINT = 'Give its source to a ScalaCodeSparkDfTransformer or ScalaCodeSparkDfsTransformer, or use SQL.';

const hintFor = (type: string): string | undefined => (type.startsWith('Scala') ? REWRITE_HINT : undefined);

/** A list, which is empty if the transformer is not built. */
export function readOneToOne(setting: Setting): OneToOne[] {
  return setting.read((attributes) => {
    refuseOtherKind(attributes, MANY_TO_MANY, 'It belongs in a CustomDataFrameAction.');
    const type = attributes.type(ONE_TO_ONE, hintFor);
    if (!type) return [];
    attributes.ignore('description');
    return [oneToOne(attributes, type, attributes.get('name')?.text)];
  });
}

export function readManyToMany(setting: Setting): ManyToMany[] {
  return setting.read((attributes) => {
    refuseOtherKind(attributes, ONE_TO_ONE, 'Put it in a DfTransformerWrapperDfsTransformer.');
    const read = attributes.type(MANY_TO_MANY, hintFor);
    attributes.ignore('name', 'description');
    return read ? [{ origin: setting.origin, apply: read(attributes) }] : [];
  });
}

export function readOldOneToOne(setting: Setting): OneToOne[] {
  return setting.read((attributes) => oldType(attributes, OLD_ONE_TO_ONE).map((type) => oneToOne(attributes, type)));
}

export function readOldManyToMany(setting: Setting): ManyToMany[] {
  return setting.read((attributes) =>
    oldType(attributes, OLD_MANY_TO_MANY).map((read) => ({ origin: setting.origin, apply: read(attributes) })),
  );
}

function oneToOne(attributes: Attributes, [defaultName, read]: OneToOneType, name = defaultName): OneToOne {
  return { name, origin: attributes.origin, isSql: read === sqlToOne, apply: read(attributes) };
}

function oldType<T>(attributes: Attributes, types: Readonly<Record<string, T>>): T[] {
  const className = attributes.get('className');
  if (className) {
    className.notBuilt('a transformer with className', REWRITE_HINT);
    attributes.ignoreTheRest();
    return [];
  }
  const [given] = Object.keys(types).filter((name) => attributes.get(name));
  if (!given) attributes.require('sqlCode');
  return [types[given]];
}

function refuseOtherKind(attributes: Attributes, others: object, hint: string): void {
  const { text, origin } = attributes.require('type');
  if (Object.hasOwn(others, text)) throw invalidAt(origin, `${text} is the wrong kind of transformer here.`, hint);
}

function wrapper(attributes: Attributes): ApplyToMany {
  const transformers = readOneToOne(attributes.require('transformer'));
  const chosen = attributes.get('subFeedsToApply')?.items.map(({ named }) => named) ?? [];
  return async (datasets, call) => {
    const all = datasets.names.map((name) => ({ name, origin: attributes.origin }));
    const results = new Map<string, DataFrame>();
    for (const { name, origin } of chosen.length > 0 ? chosen : all) {
      const inner = { ...call, dataObjectId: name, inputName: name, views: new Map() };
      results.set(name, await transformers[0].apply(useNamed(datasets, { name, origin }), inner));
    }
    return results;
  };
}
