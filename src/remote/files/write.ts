/** Has the cluster write a folder. The request is sent once, whatever becomes of it. */
import { withoutOptions } from '../../../exec/formats/files/options.js';
import { isUnwritten } from '../../../exec/formats/files/partition-names.js';
import type { PathGuard } from '../../../exec/formats/files/path-guard.js';
import type { Options } from '../../../exec/formats/format.js';
import { notImplemented, TsqlError } from '../../../planner/errors.js';
import type { FolderOutput } from '../../output.js';
import { UNAVAILABLE } from '../connect/errors.js';
import { pairsOf, SAVE_MODES, type Command, type Outcome, type Relation } from '../connect/messages.js';
import type { Link } from '../link.js';
import { refuseOwnInput } from './own-input.js';
import { clusterPath } from './paths.js';
import { inSparkTerms, listingOf } from './reading.js';

/** What makes Spark's writers do as tsql's do. */
const TSQL_DEFAULTS: Readonly<Record<string, Record<string, string> | undefined>> = {
  csv: {
    header: 'true',
    escape: '"',
    ignoreleadingwhitespace: 'false',
    ignoretrailingwhitespace: 'false',
    timestampformat: 'yyyy-MM-dd HH:mm:ss.SSSSSS',
    timestampntzformat: 'yyyy-MM-dd HH:mm:ss.SSSSSS',
  },
  json: {
    ignorenullfields: 'false',
    timestampformat: "yyyy-MM-dd'T'HH:mm:ss.SSSSSSXXX",
    timestampntzformat: "yyyy-MM-dd'T'HH:mm:ss.SSSSSS",
  },
};

/** The columns of a listing that come before those of the partitions. */
const FILE_FACTS = 4;

/** Gives the number of rows. `load` is called only once the output is known to be allowed. */
export async function writeOnCluster(
  load: () => Promise<Relation>,
  given: FolderOutput,
  { link, guard }: { link: Link; guard: PathGuard },
): Promise<number> {
  const path = clusterPath(given.path, { allowedPaths: link.cluster.allowedPaths, guard });
  const output = inSparkTerms({ ...given, path });
  const { format, mode, partitionBy = [] } = output;
  const options = pairsOf(optionsOf(output));
  if (mode === 'append' || output.keeps) await refuseOtherPartitioning(output, link);
  const rows = await load();
  if (mode === 'overwrite' && !(output.keeps && partitionBy.length > 0)) await refuseOwnInput(rows, path, link);
  const input = { observed: { input: rows, name: 'rows', aggregates: [{ sql: { text: 'count(*)' } }] } };
  const outcomes = await change({ write: { input, format, path, mode: SAVE_MODES[mode], partitionBy, options } }, link);
  return outcomes.flatMap(({ observations }) => observations)[0]?.values[0]?.count ?? 0;
}

/** Runs a command that has lasting effects. */
export async function change(command: Command, link: Link): Promise<Outcome[]> {
  try {
    return await link.command(command);
  } catch (error) {
    if (!(error instanceof TsqlError) || error.code !== UNAVAILABLE) throw error;
    const hint = 'The change may or may not have been made, so look before you run it again.';
    throw new TsqlError(UNAVAILABLE, { ...error.details, hint });
  }
}

function optionsOf({ format, options, defaults, keeps }: FolderOutput): Options {
  if (keeps && keeps !== isUnwritten) {
    const { code, details } = notImplemented('overwriting named partitions of a folder on the cluster');
    const hint = 'Set spark.sql.sources.partitionOverwriteMode to dynamic, and let the rows name the partitions.';
    throw new TsqlError(code, { ...details, hint });
  }
  return new Map([
    ...Object.entries((defaults === 'tsql' && TSQL_DEFAULTS[format]) || {}),
    ...withoutOptions(options, ['path', 'paths', 'schema']),
    ['partitionoverwritemode', keeps ? 'dynamic' : 'static'],
  ]);
}

/** Spark would write the files, and could then read only some of the folder. */
async function refuseOtherPartitioning({ path, partitionBy = [] }: FolderOutput, link: Link): Promise<void> {
  const listed = await link.fieldsOf(listingOf({ paths: [path], options: new Map() })).catch((error: unknown) => {
    if (error instanceof TsqlError && error.code === 'PATH_NOT_FOUND') return [];
    throw error;
  });
  const existing = listed.slice(FILE_FACTS).map(({ name }) => name);
  if (existing.length === 0 || String(existing).toLowerCase() === String(partitionBy).toLowerCase()) return;
  throw new TsqlError('CONFLICTING_PARTITION_COLUMN_NAMES', {
    message: `The folder '${path}' is partitioned by ${existing.join(', ')}.`,
    hint: 'Partition the new rows in the same way.',
  });
}
