/** The formats by name. Each part is loaded when it is first used, so that a query pays only for what it touches. */
import { notImplemented } from '../../planner/errors.js';
import { asFileReader, FILE_READER_PREFIX } from './files/read.js';
import type { CreateEncoder, CreateFramer, OpenFile, ReadSplit } from './format.js';

export interface Writer {
  readonly createEncoder: CreateEncoder;
  readonly createFramer: CreateFramer;
}

type Loaders<T> = Readonly<Record<string, () => Promise<T>>>;

const OPENERS: Loaders<OpenFile> = {
  csv: async () => (await import('./csv/open.js')).openCsv,
  json: async () => (await import('./json/open.js')).openJson,
  text: async () => (await import('./text/open.js')).openText,
  parquet: async () => (await import('./parquet/open.js')).openParquet,
  arrow: async () => (await import('./arrow/open.js')).openArrow,
};

const READERS: Loaders<ReadSplit<never>> = {
  memory: async () => (await import('./memory/read.js')).readMemory,
  csv: async () => (await import('./csv/read.js')).readCsv,
  json: async () => (await import('./json/read.js')).readJson,
  text: async () => (await import('./text/read.js')).readText,
  parquet: async () => (await import('./parquet/read.js')).readParquet,
  arrow: async () => (await import('./arrow/read.js')).readArrow,
};

const WRITERS: Loaders<Writer> = {
  csv: async () => (await import('./csv/write.js')).csvWriter,
  json: async () => (await import('./json/write.js')).jsonArrayWriter,
  jsonl: async () => (await import('./json/write.js')).jsonLinesWriter,
  text: async () => (await import('./text/write.js')).textWriter,
  parquet: () => import('./parquet/write.js'),
  arrow: () => import('./arrow/write.js'),
  'arrow-stream': () => import('./arrow/write.js'),
};

function load<T>(loaders: Loaders<T>, name: string, doing: string): Promise<T> {
  if (!Object.hasOwn(loaders, name)) throw notImplemented(`${doing} the format ${name}`);
  return loaders[name]();
}

export function loadOpener(format: string): Promise<OpenFile> {
  return load(OPENERS, format, 'reading');
}

/** Every task asks, and importing a module again is slow. */
const readers = new Map<string, ReadSplit>();

export async function loadReader(name: string): Promise<ReadSplit> {
  const reader = readers.get(name) ?? (await importReader(name));
  readers.set(name, reader);
  return reader;
}

async function importReader(name: string): Promise<ReadSplit> {
  if (name.startsWith(FILE_READER_PREFIX))
    return asFileReader(await loadReader(name.slice(FILE_READER_PREFIX.length))) as ReadSplit;
  return (await load(READERS, name, 'reading')) as ReadSplit;
}

export async function loadEncoder(format: string): Promise<CreateEncoder> {
  const { withPartitioning } = await import('./files/write/partition-encoder.js');
  return withPartitioning((await load(WRITERS, format, 'writing')).createEncoder);
}

export async function loadFramer(format: string): Promise<CreateFramer> {
  return (await load(WRITERS, format, 'writing')).createFramer;
}
