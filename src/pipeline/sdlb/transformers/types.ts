/** Every transformer, by the names that a configuration can give it. */
import type { DataFrame } from '../../../dataframe/dataframe.js';
import { invalidAt } from '../../origin.js';
import type { Attributes, Setting } from '../attributes.js';
import { codeToMany, codeToOne } from './code.js';
import { joinOfTwo } from './join.js';
import * as predefined from './predefined.js';
import { sqlToMany, sqlToOne } from './sql.js';
import { useNamed, type ApplyToMany, type ApplyToOne, type ManyToMany, type OneToOne } from './transformer.js';

const SQL_NAME = 'sqlTransform';

/** Each with its default `name`. */
const ONE_TO_ONE: Readonly<Record<string, readonly [string, (attributes: Attributes) => ApplyToOne]>> = {
  SQLDfTransformer: [SQL_NAME, sqlToOne],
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

const MANY_TO_MANY: Readonly<Record<string, (attributes: Attributes) => ApplyToMany>> = {
  SQLDfsTransformer: sqlToMany,
  JavaScriptCodeDfsTransformer: (attributes) => codeToMany(attributes, 'javascript'),
  TypeScriptCodeDfsTransformer: (attributes) => codeToMany(attributes, 'typescript'),
  TwoInputJoinTransformer: joinOfTwo,
  DfTransformerWrapperDfsTransformer: wrapper,
};

/** Of the deprecated `transformer`, in the order in which SDLB looks for them. */
const LANGUAGES = ['className', 'scalaFile', 'scalaCode', 'sqlCode', 'pythonFile', 'pythonCode'];
const REWRITE_HINT = 'Write it in SQL, or as a TypeScriptCodeDfTransformer or TypeScriptCodeDfsTransformer.';

const hintFor = (type: string): string | undefined => (/^(Scala|Python)/.test(type) ? REWRITE_HINT : undefined);

/** A list, which is empty if the transformer is not built. */
export function readOneToOne(setting: Setting): OneToOne[] {
  return setting.read((attributes) => {
    refuseOtherKind(attributes, MANY_TO_MANY, 'It belongs in a CustomDataFrameAction.');
    const type = attributes.type(ONE_TO_ONE, hintFor);
    if (!type) return [];
    const [defaultName, read] = type;
    attributes.ignore('description');
    const name = attributes.get('name')?.text ?? defaultName;
    return [{ name, origin: setting.origin, isSql: read === sqlToOne, apply: read(attributes) }];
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
  return readOld(setting, sqlToOne).map((apply) => ({ name: SQL_NAME, origin: setting.origin, isSql: true, apply }));
}

export function readOldManyToMany(setting: Setting): ManyToMany[] {
  return readOld(setting, sqlToMany).map((apply) => ({ origin: setting.origin, apply }));
}

function readOld<T>(setting: Setting, readSql: (attributes: Attributes) => T): T[] {
  return setting.read((attributes) => {
    const [language] = LANGUAGES.filter((name) => attributes.get(name));
    if (language === 'sqlCode') return [readSql(attributes)];
    if (!language) attributes.require('sqlCode');
    attributes.require(language).notBuilt(`a transformer with ${language}`, REWRITE_HINT);
    attributes.ignoreTheRest();
    return [];
  });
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
