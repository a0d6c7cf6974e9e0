// The five joins of db-benchmark, on tables made after its recipe. Strings are plain strings in every engine.
import { dataFile } from './data.js';

const ROWS = 10_000_000;

/** How many distinct values id1, id2 and id3 have. id4, id5 and id6 are the same keys as strings. */
const CARDINALITIES = [ROWS / 1e6, ROWS / 1e3, ROWS];

/** Each table has the first so many keys, and the last of them is unique. */
const RIGHT_TABLES = { small: 1, medium: 2, big: 3 };

/** A name, the kind of join, the right table and the key. */
const QUESTIONS = [
  ['Small, inner, on an integer', 'JOIN', 'small', 'id1'],
  ['Medium, inner, on an integer', 'JOIN', 'medium', 'id2'],
  ['Medium, left, on an integer', 'LEFT JOIN', 'medium', 'id2'],
  ['Medium, inner, on a string', 'JOIN', 'medium', 'id5'],
  ['Big, inner, on an integer', 'JOIN', 'big', 'id3'],
];

const integerKeys = (count) => ['id1', 'id2', 'id3'].slice(0, count);
const stringKeys = (count) => ['id4', 'id5', 'id6'].slice(0, count);

/** Keys are scattered over 1.1 times their count. Each side lacks a tenth of the other's. */
function keyOf(side, level, isUnique) {
  const count = CARDINALITIES[level];
  const rank = isUnique ? 'i' : `(hash(i, '${side}', ${level}) % ${count})::BIGINT`;
  return `((${rank} + ${side === 'left' ? 0 : count / 10}) * 7919 % ${count + count / 10} + 1)::INT`;
}

/** NULLs fall on the left side's keys and on both sides' values. */
function tableQuery({ side, keyCount, nullPercent }) {
  const orNull = (value, salt) => `if(hash(i, '${side}', '${salt}') % 100 < ${nullPercent}, NULL, ${value})`;
  const integers = integerKeys(keyCount).map((name, level) => {
    const key = keyOf(side, level, level === keyCount - 1);
    return `${side === 'left' ? orNull(key, name) : key} AS ${name}`;
  });
  const strings = stringKeys(keyCount).map((name, level) => `'id' || id${level + 1} AS ${name}`);
  const value = `${orNull(`hash(i, '${side}') % 100000000 / 1e6`, 'value')} AS ${side === 'left' ? 'v1' : 'v2'}`;
  return `SELECT ${[...integers, ...strings, value]} FROM range(${CARDINALITIES[keyCount - 1]}) t(i)
    ORDER BY md5_number('${side}' || i)`;
}

async function tablesOf(nullPercent, extension) {
  const tables = {};
  for (const [name, keyCount] of Object.entries({ x: 3, ...RIGHT_TABLES })) {
    const query = tableQuery({ side: name === 'x' ? 'left' : 'right', keyCount, nullPercent });
    tables[name] = { inMemory: await dataFile(`db-benchmark-${nullPercent}-${name}.${extension}`, query) };
  }
  return tables;
}

/** The join keeps every column of both sides, and the check reads each of them. */
function statementsOf(kind, right, key) {
  const columnsOf = (table, keys) => keys.map((name) => ({ source: `${table}.${name}`, name: `${table}_${name}` }));
  const bothSides = (keysOf) => [
    ...columnsOf('x', keysOf(3)),
    ...columnsOf(
      right,
      keysOf(RIGHT_TABLES[right]).filter((name) => name !== key),
    ),
  ];
  const [integers, strings] = [bothSides(integerKeys), bothSides(stringKeys)];
  const selected = [...integers, ...strings].map(({ source, name }) => `${source} AS ${name}`);
  const checksums = [
    ...['count(*)', 'sum(v1)', 'sum(v2)', 'sum(v1 * v2)'],
    ...integers.map(({ name }) => `sum(CAST(${name} AS BIGINT))`),
    ...strings.map(({ name }) => `sum(length(${name}))`),
  ];
  return {
    sql: `SELECT ${selected}, v1, v2 FROM x ${kind} ${right} ON x.${key} = ${right}.${key}`,
    storeAs: 'answer',
    check: `SELECT ${checksums.map((checksum, i) => `${checksum} AS c${i}`)} FROM answer`,
  };
}

export const GOALS = { DuckDB: { mean: 0.7 }, Polars: { mean: 1 }, 'Polars, streaming': { mean: 1 } };

export async function joinWorks(nullPercent, peers) {
  const tables = await tablesOf(nullPercent, 'parquet');
  const forWasm = peers.includes('duckdb-wasm') ? { tables: await tablesOf(nullPercent, 'csv') } : {};
  return QUESTIONS.map(([name, ...question], i) => ({
    name: `J${i + 1} ${name}`,
    runs: 3,
    warmUps: 1,
    tables,
    'duckdb-wasm': forWasm,
    ...statementsOf(...question),
  }));
}
