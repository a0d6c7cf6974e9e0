import { TsqlError } from './errors.js';
import { checkSwitches } from './switches.js';

/** What `SET`, `--conf` and the `conf` option control. A query takes one snapshot and sends it to every thread. */
export interface Settings {
  readonly ansi: boolean;
  readonly timeZone: string;
  /** The largest build side to broadcast, in bytes. Negative forces shuffles; undefined follows the memory limit. */
  readonly broadcastThreshold: number | undefined;
  /** Undefined lets each shuffle choose from the size of its input. */
  readonly shufflePartitions: number | undefined;
  readonly adaptive: boolean;
  readonly runtimeFilters: boolean;
  readonly optimize: boolean;
  readonly excludedRules: readonly string[];
  readonly batchRows: number;
  /** How much of a text file, or of a table in memory, a thread takes at a time. */
  readonly morselBytes: number;
  /** Stages that read fewer bytes than this stay on the calling thread. */
  readonly parallelBytes: number;
  /** The most bytes that one statement may send to Spark. */
  readonly uploadLimit: number;
  /** The one that USE chose, for `current_schema()`. */
  readonly database?: string;
  /** Every key as it was set. Spark's rarer switches are read through switches.ts. */
  readonly conf: Conf;
}

/** The settings on which the value of an expression can depend. */
export type Semantics = Pick<Settings, 'ansi' | 'timeZone' | 'conf'>;

export type Conf = Readonly<Record<string, string>>;

interface Parser<T> {
  readonly expected: string;
  parse(text: string): T | undefined;
}

const SIZE_UNITS = ['', 'k', 'm', 'g', 't'];

/** Reads `512MB`, `1.5g` or `1024`. Units are powers of 1024, as in Spark. */
export function parseBytes(text: string): number | undefined {
  const match = /^(-?\d+(?:\.\d+)?)\s*(?:([kmgt])i?)?b?$/i.exec(text.trim());
  if (!match) return undefined;
  return Math.floor(Number(match[1]) * 1024 ** SIZE_UNITS.indexOf(match[2]?.toLowerCase() ?? ''));
}

const flag: Parser<boolean> = {
  expected: 'true or false',
  parse: (text) => (/^(true|false)$/i.test(text) ? text.toLowerCase() === 'true' : undefined),
};

const size = (least: number): Parser<number> => ({
  expected: 'a size such as 64MB',
  parse: (text) => [parseBytes(text)].find((bytes) => bytes !== undefined && bytes >= least),
});

const count = (most: number): Parser<number> => ({
  expected: `a whole number from 1 to ${most}`,
  parse: (text) => (/^[1-9]\d*$/.test(text) && Number(text) <= most ? Number(text) : undefined),
});

const anyText: Parser<string> = { expected: 'text', parse: (text) => text };
const names: Parser<string[]> = { expected: 'names', parse: (text) => text.split(/\s*,\s*/).filter(Boolean) };

/** Checks `conf` and reads it. Spark's other keys are accepted, since existing jobs set many that mean nothing here. */
export function readSettings(conf: Conf = {}): Settings {
  checkSwitches(conf);
  const unread = new Set(Object.keys(conf));
  function read<T>(key: string, { expected, parse }: Parser<T>): T | undefined {
    if (!unread.delete(key)) return undefined;
    const value = parse(conf[key].trim());
    if (value !== undefined) return value;
    throw new TsqlError('INVALID_CONF_VALUE', { message: `${key} must be ${expected}, not '${conf[key]}'.` });
  }

  const settings: Settings = {
    ansi: read('spark.sql.ansi.enabled', flag) ?? true,
    timeZone: read('spark.sql.session.timeZone', anyText) ?? 'UTC',
    broadcastThreshold: read('spark.sql.autoBroadcastJoinThreshold', size(-Infinity)),
    shufflePartitions: read('spark.sql.shuffle.partitions', count(2 ** 31 - 1)),
    adaptive: read('spark.sql.adaptive.enabled', flag) ?? true,
    runtimeFilters: read('spark.sql.optimizer.runtime.bloomFilter.enabled', flag) ?? true,
    optimize: read('tsql.optimizer.enabled', flag) ?? true,
    excludedRules: read('spark.sql.optimizer.excludedRules', names) ?? [],
    batchRows: read('tsql.batchRows', count(65_536)) ?? 8192,
    morselBytes: read('tsql.morselBytes', size(1)) ?? 2 ** 21,
    parallelBytes: read('tsql.parallelBytes', size(0)) ?? 2 ** 20,
    uploadLimit: read('tsql.uploadLimit', size(0)) ?? 2 ** 28,
    conf,
  };
  const unknown = [...unread].find((key) => key.startsWith('tsql.'));
  if (unknown) throw new TsqlError('SQL_CONF_NOT_FOUND', { message: `There is no setting named ${unknown}.` });
  return settings;
}
