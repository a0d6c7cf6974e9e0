/** The sections `connections` and `dataObjects`. */
import { readFileSync } from 'node:fs';
import { isAbsolute } from 'node:path';
import { reading } from '../../../exec/file-errors.js';
import { isHidden } from '../../../exec/formats/files/listing.js';
import { lowerCaseKeys } from '../../../exec/formats/files/options.js';
import { quoteName, type TsqlError } from '../../../planner/errors.js';
import { parseSchema } from '../../../planner/sql/parse.js';
import { STRING, TIMESTAMP, type DataType, type Field } from '../../../planner/types.js';
import { isClusterPath, isFileUrl } from '../../remote/files/schemes.js';
import { atOnce, invalidAt, unknownName, type Origin } from '../origin.js';
import type { Layout } from '../save.js';
import { Attributes, type Setting } from './attributes.js';
import { fieldNamed } from '../columns.js';

export const SAVE_MODES = [
  'Overwrite',
  'Append',
  'Error',
  'ErrorIfExists',
  'Ignore',
  'OverwriteOptimized',
  'OverwritePreserveDirectories',
  'Merge',
] as const;

export type SaveMode = (typeof SAVE_MODES)[number];

export interface Connection {
  readonly pathPrefix?: string;
  readonly unbuilt: readonly TsqlError[];
}

export interface DataObject {
  readonly id: string;
  readonly origin: Origin;
  readonly layer?: string;
  /** Left out for a type that is not built. */
  readonly files?: Files;
  readonly unbuilt: readonly TsqlError[];
}

export interface Files extends FormatPart {
  readonly id: string;
  readonly origin: Origin;
  readonly path: string;
  readonly partitions: readonly string[];
  /** With the partition columns. */
  readonly schema?: readonly Field[];
  readonly schemaMin: readonly Field[];
  readonly saveMode: SaveMode;
  readonly filenameColumn?: string;
  readonly layout?: Layout;
  readonly fileName?: string;
  /** What tsql cannot do of the attributes that only matter for writing. */
  readonly unbuiltWrites: readonly TsqlError[];
}

interface FormatPart {
  readonly format: 'csv' | 'json' | 'parquet';
  /** Under names in lower case. */
  readonly options: ReadonlyMap<string, string>;
  /** What DATE columns are written as. */
  readonly dateType?: DataType;
  readonly stringify?: boolean;
  readonly table?: { readonly primaryKey: readonly string[] };
}

const FORMATS: Readonly<Record<string, (attributes: Attributes) => FormatPart>> = {
  CsvFileDataObject: csvPart,
  JsonFileDataObject: (attributes) => ({
    format: 'json',
    options: optionsOf(attributes.get('jsonOptions'), { multiLine: 'true' }),
    stringify: attributes.get('stringify')?.flag,
  }),
  ParquetFileDataObject: (attributes) => ({
    format: 'parquet',
    options: optionsOf(attributes.get('parquetOptions')),
    table: attributes.get('table')?.read(readTable),
  }),
  HiveTableDataObject: hivePart,
  TickTockHiveTableDataObject: hivePart,
};

const SCHEMA_PROVIDER = /^([a-z]+)#(.*)$/is;

export function readConnection(entry: Setting): Connection {
  return entry.read((attributes) => {
    attributes.type({ HadoopFileConnection: true, HiveTableConnection: true });
    attributes.ignore('id', 'db', 'catalog', 'metadata');
    attributes.notBuilt('acl');
    return { pathPrefix: attributes.get('pathPrefix')?.text, unbuilt: entry.unbuilt };
  });
}

export function readDataObject(id: string, entry: Setting, connections: ReadonlyMap<string, Connection>): DataObject {
  return entry.read((attributes) => {
    const readFormat = attributes.type(FORMATS);
    const layer = attributes.get('metadata')?.entries.get('layer')?.text;
    const files = readFormat && readFiles(id, attributes, { ...readFormat(attributes), connections });
    return { id, origin: entry.origin, layer, files, unbuilt: entry.unbuilt };
  });
}

function readFiles(
  id: string,
  attributes: Attributes,
  { connections, ...format }: FormatPart & { connections: ReadonlyMap<string, Connection> },
): Files {
  attributes.ignore('id', 'expectedPartitionsCondition');
  attributes.notBuilt('preReadSql', 'postReadSql');
  const partitions = attributes.get('partitions')?.texts ?? [];
  const declared = readSchema(attributes.get('schema'));
  const added = partitions.filter((name) => !fieldNamed(declared ?? [], name));
  const files = {
    ...format,
    id,
    origin: attributes.origin,
    path: readPath(id, attributes, connections),
    partitions,
    schema: declared?.concat(added.map((name) => ({ name, type: STRING }))),
    schemaMin: readSchema(attributes.get('schemaMin')) ?? [],
    saveMode: attributes.get('saveMode')?.choice(SAVE_MODES) ?? 'Overwrite',
    filenameColumn: attributes.get('filenameColumn')?.text,
    ...attributes.get('sparkRepartition')?.read(readLayout),
  };
  const { unbuilt } = attributes.whole;
  const forReading = unbuilt.length;
  attributes.notBuilt('acl', 'housekeepingMode', 'constraints', 'expectations', 'preWriteSql', 'postWriteSql');
  return { ...files, unbuiltWrites: unbuilt.splice(forReading) };
}

function optionsOf(setting: Setting | undefined, defaults: Record<string, string> = {}): Map<string, string> {
  return lowerCaseKeys([...Object.entries(defaults), ...(setting?.options ?? [])]);
}

function csvPart(attributes: Attributes): FormatPart {
  const options = optionsOf(attributes.get('csvOptions'), { header: 'true' });
  const isOn = (name: string): boolean => options.get(name)?.toLowerCase() === 'true';
  if (!isOn('header') && !isOn('inferschema') && !attributes.get('schema')) {
    throw invalidAt(attributes.origin, 'A CSV file needs a header, inferSchema or a schema.');
  }
  return { format: 'csv', options, dateType: writesDatesAsText(attributes) ? STRING : TIMESTAMP };
}

function hivePart(attributes: Attributes): FormatPart {
  attributes.ignore('analyzeTableAfterWrite', 'numInitialHdfsPartitions');
  const table = attributes.require('table').read(readTable);
  return { format: 'parquet', options: new Map(), table, dateType: writesDatesAsText(attributes) ? STRING : undefined };
}

function writesDatesAsText(attributes: Attributes): boolean {
  return attributes.get('dateColumnType')?.choice(['Date', 'String']) === 'String';
}

function readTable(attributes: Attributes): FormatPart['table'] {
  attributes.ignore('catalog', 'db', 'name', 'foreignKeys', 'options', 'createAndReplacePrimaryKey');
  attributes.notBuilt('query');
  return { primaryKey: attributes.get('primaryKey')?.texts ?? [] };
}

function readLayout(attributes: Attributes): Pick<Files, 'layout' | 'fileName'> {
  const tasks = attributes.require('numberOfTasksPerPartition').count;
  const name = attributes.get('filename');
  if (name && (!/^[^/\\]+$/.test(name.text) || isHidden(name.text))) {
    throw invalidAt(name.origin, 'This must be the name of a file, with no folder, and not begin with . or _.');
  }
  const fileName = tasks > 1 ? name?.text.replace(/\.|$/, '.1$&') : name?.text;
  const [keyColumns, sortColumns] = ['keyCols', 'sortCols'].map((list) => attributes.get(list)?.texts ?? []);
  return { fileName, layout: { files: tasks, keyColumns, sortColumns } };
}

function readSchema(setting: Setting | undefined): Field[] | undefined {
  if (!setting) return undefined;
  const [, provider = 'ddl', value = setting.text] = SCHEMA_PROVIDER.exec(setting.text) ?? [];
  const kind = provider.toLowerCase();
  if (kind === 'ddl') return atOnce(setting.origin, () => parseSchema(value));
  if (kind !== 'ddlfile' || (isClusterPath(value) && !isFileUrl(value))) {
    setting.notBuilt(`the schema provider ${provider}#${value}`, 'Give the columns, as in "id int, name string".');
    return undefined;
  }
  return atOnce(setting.origin, () => parseSchema(reading(value, () => readFileSync(value, 'utf8'))));
}

function readPath(id: string, attributes: Attributes, connections: ReadonlyMap<string, Connection>): string {
  const { whole } = attributes;
  const connectionId = attributes.get('connectionId');
  const connection = connectionId && connections.get(connectionId.text);
  if (connectionId && !connection) throw unknownName('connection', connectionId.named, connections.keys());
  whole.unbuilt.push(...(connection?.unbuilt ?? []));

  const { text: type } = attributes.require('type');
  if (type.endsWith('HiveTableDataObject') && !attributes.get('path')) {
    whole.notBuilt(`a ${type} without a path`, 'There is no metastore to ask, so give it a path.');
    return '';
  }
  const own = substitute(attributes.require('path'), { id, entry: whole, depth: 0 });
  const standsAlone = isAbsolute(own) || isClusterPath(own);
  return connection?.pathPrefix && !standsAlone ? `${connection.pathPrefix.replace(/\/$/, '')}/${own}` : own;
}

/** Fills in each `~{attribute}`. A table's name may itself hold `~{id}`, but nothing goes deeper. */
function substitute(setting: Setting, scope: { id: string; entry: Setting; depth: number }): string {
  return setting.text.replace(/~\{([^{}]*)\}/g, (token, path: string) => {
    if (path === 'id') return scope.id;
    const member = (outer: Setting | undefined, key: string): Setting | undefined =>
      outer?.value.kind === 'object' ? new Attributes(outer).get(key) : undefined;
    const found = path.split('.').reduce(member, scope.entry);
    if (found && scope.depth === 0) return substitute(found, { ...scope, depth: 1 });
    const reason = found ? 'refers on to another attribute' : `names no attribute of ${quoteName(scope.id)}`;
    throw invalidAt(setting.origin, `${token} ${reason}.`);
  });
}
