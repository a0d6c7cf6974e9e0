/** The new content of a table after a DeduplicateAction or a HistorizeAction. */
import { quoteName } from '../../../planner/errors.js';
import { containsType, TIMESTAMP, type Field } from '../../../planner/types.js';
import { callFunction } from '../../dataframe/call.js';
import { col, expr, lit, when, type Column } from '../../dataframe/column.js';
import type { DataFrame } from '../../dataframe/dataframe.js';
import { Window } from '../../dataframe/window.js';
import { at, invalidAt, unknownName } from '../origin.js';
import type { Setting } from './attributes.js';
import { column, combine, fieldNamed, fieldsOf, namesOf, qualifiedColumn, withoutFields } from '../columns.js';
import { conform, evolve, type Evolution } from './evolution.js';
import type { RunContext } from './run-facts.js';
import type { Store } from './store.js';

export interface Table {
  readonly store: Store;
  readonly keys: readonly string[];
  readonly evolution: Evolution;
}

export interface Stamping {
  /** A row that comes again unchanged keeps its timestamp. */
  readonly stampsOnlyChanges: boolean;
}

export interface Comparison {
  readonly whitelist?: Setting;
  readonly blacklist?: Setting;
  /** Only stored rows that pass it are compared. */
  readonly filter?: Setting;
}

const CAPTURED = 'dl_ts_captured';
const DELIMITED = 'dl_ts_delimited';
const HORIZON = "TIMESTAMP '9999-12-31 00:00:00'";
/** A current row stays one if the next run has another time zone, and with it another horizon. */
const IS_CURRENT = `${DELIMITED} > TIMESTAMP '9999-12-29 00:00:00'`;

/** Both with the same data columns. The stored rows have the timestamps too. */
interface Sides {
  readonly incoming: DataFrame;
  readonly stored?: DataFrame;
  readonly fields: readonly Field[];
  /** The columns that the input really has. */
  readonly given: readonly Field[];
}

export async function deduplicate(input: DataFrame, table: Table & Stamping, context: RunContext): Promise<DataFrame> {
  const sides = await sidesOf(input, { ...table, stamps: [CAPTURED] }, context);
  const { stored } = sides;
  const arrivals = stored && table.stampsOnlyChanges ? changedRows(sides, stored) : sides.incoming;
  const stamped = arrivals.withColumn(CAPTURED, lit(context.run.startedAt));
  if (!stored) return stamped;
  const newestFirst = Window.partitionBy(table.keys.map(column)).orderBy(col(CAPTURED).desc(), col('#new').desc());
  return stored
    .withColumn('#new', lit(false))
    .union(stamped.withColumn('#new', lit(true)))
    .withColumn('#rank', callFunction('row_number').over(newestFirst))
    .filter(col('#rank').eq(1))
    .drop('#new', '#rank');
}

export async function historize(input: DataFrame, table: Table & Comparison, context: RunContext): Promise<DataFrame> {
  const sides = await sidesOf(input, { ...table, stamps: [CAPTURED, DELIMITED] }, context);
  const { stored, fields } = sides;
  const compared = comparedFields(sides, table);
  const snapshot = sides.incoming
    .dropDuplicates(table.keys)
    .withColumns({ [CAPTURED]: lit(context.run.startedAt), [DELIMITED]: expr(HORIZON) });
  const passes = await at(table.filter?.origin ?? table.store.files.origin, async () => {
    const condition = expr(table.filter?.text ?? 'true');
    await (stored ?? snapshot).filter(condition).schema();
    return condition;
  });
  if (!stored) return snapshot;
  if (context.phase === 'run') await refuseLaterHistory(stored, table, context);
  const isOpen = expr(IS_CURRENT).and(passes).eqNullSafe(true);
  const change = { keys: table.keys, fields, compared };
  return stored
    .filter(isOpen.not())
    .union(applySnapshot({ current: stored.filter(isOpen), snapshot, ...change }, context));
}

function changedRows(sides: Sides, stored: DataFrame): DataFrame {
  const isStored = combine(comparedFields(sides, {}).map(isSame), 'and');
  return sides.incoming.alias('fresh').join(stored.alias('old'), isStored, 'left_anti');
}

async function sidesOf(input: DataFrame, table: Table & { stamps: string[] }, context: RunContext): Promise<Sides> {
  const { store, keys, stamps, evolution } = table;
  const { origin, filenameColumn } = store.files;
  const given = withoutFields(await fieldsOf(input), stamps);
  const missing = keys.find((key) => !fieldNamed(given, key));
  if (missing) throw unknownName('input column for the primary key', { name: missing, origin }, namesOf(given));
  if (!(await store.exists(context))) return { incoming: conform(input, given, given), fields: given, given };

  const stored = await store.readFiles(context, given);
  const storedFields = await fieldsOf(stored);
  const lacking = [...stamps, ...keys].find((name) => !fieldNamed(storedFields, name));
  if (lacking) throw invalidAt(origin, `The stored table has no column ${quoteName(lacking)}, so it is left as it is.`);
  const fields = evolve(withoutFields(storedFields, stamps.concat(filenameColumn ?? [])), given, evolution);
  const stamped = fields.concat(stamps.map((name) => ({ name, type: TIMESTAMP })));
  return { incoming: conform(input, given, fields), stored: conform(stored, storedFields, stamped), fields, given };
}

function comparedFields({ fields, given }: Sides, { whitelist, blacklist }: Comparison): Field[] {
  for (const { named } of (whitelist ?? blacklist)?.items ?? []) {
    if (!fieldNamed(fields, named.name)) throw unknownName('column', named, namesOf(fields));
  }
  const present = fields.filter(({ name }) => fieldNamed(given, name));
  const unlisted = withoutFields(present, (whitelist ?? blacklist)?.texts ?? []);
  return whitelist ? present.filter((field) => !unlisted.includes(field)) : unlisted;
}

async function refuseLaterHistory(stored: DataFrame, { store }: Table, { run }: RunContext): Promise<void> {
  const later = stored.filter(col(CAPTURED).gt(run.startedAt)).select(CAPTURED).limit(1);
  const [row] = (await later.collect()).toText();
  if (!row) return;
  const message = `The table has a row that was captured at ${row[0]}, after this run began.`;
  throw invalidAt(store.files.origin, message, 'Check the clock, or run again.');
}

interface Change {
  readonly current: DataFrame;
  readonly snapshot: DataFrame;
  readonly keys: readonly string[];
  readonly fields: readonly Field[];
  readonly compared: readonly Field[];
}

/**
 * Each pair of the full join gives its old row, its new row, or both. It is one pass, because a second one might
 * choose another row among the snapshot's duplicates, and then close a version without opening the next.
 */
function applySnapshot({ current, snapshot, keys, fields, compared }: Change, { engine, run }: RunContext): DataFrame {
  const sameKey = combine(
    keys.map((key) => old(key).eq(fresh(key))),
    'and',
  );
  const [hasOld, hasFresh] = [old(DELIMITED).isNotNull(), fresh(DELIMITED).isNotNull()];
  const isUnchanged = combine([hasOld, hasFresh, ...compared.map(isSame)], 'and');
  const isOldRow = col('half.id').eq(0);
  const closing = when(isUnchanged, old(DELIMITED)).otherwise(new Date(run.startedAt.getTime() - 1));
  return current
    .alias('old')
    .join(snapshot.alias('fresh'), sameKey, 'full')
    .crossJoin(engine.range(2).alias('half'))
    .filter(when(isOldRow, hasOld).otherwise(hasFresh.and(isUnchanged.not())))
    .select(
      [...namesOf(fields), CAPTURED].map((name) => when(isOldRow, old(name)).otherwise(fresh(name)).as(name)),
      when(isOldRow, closing).otherwise(fresh(DELIMITED)).as(DELIMITED),
    );
}

function old(name: string): Column {
  return qualifiedColumn('old', name);
}

function fresh(name: string): Column {
  return qualifiedColumn('fresh', name);
}

/** Maps cannot be compared, but their JSON can. */
function isSame({ name, type }: Field): Column {
  if (!containsType(type, ({ kind }) => kind === 'map')) return old(name).eqNullSafe(fresh(name));
  return callFunction('to_json', old(name)).eqNullSafe(callFunction('to_json', fresh(name)));
}
