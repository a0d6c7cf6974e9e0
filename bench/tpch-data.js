// TPC-H's data and query text, taken from DuckDB's extension on PyPI when first needed. Needs python3.
import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { DATA_DIR, dataFile } from './data.js';
import { pythonWith, runProgram } from './python.js';

const TABLES = ['region', 'nation', 'supplier', 'customer', 'part', 'partsupp', 'orders', 'lineitem'];
const PACKAGES = ['duckdb==1.5.5', 'duckdb-extension-tpch==1.5.5'];

const GENERATE = `
import duckdb, duckdb_extension_tpch, json, os, pathlib, sys
folder, scale, *tables = sys.argv[1:]
os.makedirs(folder, exist_ok=True)
database = duckdb.connect(f'{folder}/tpch.duckdb')
extension = next(pathlib.Path(duckdb_extension_tpch.__file__).parent.rglob('*.duckdb_extension'))
database.load_extension(str(extension))
database.execute(f'CALL dbgen(sf = {scale}, overwrite = true)')
for table in tables:
    database.execute(f"COPY {table} TO '{folder}/{table}.parquet'")
queries = [text for _, text in database.execute('FROM tpch_queries()').fetchall()]
database.close()
os.remove(f'{folder}/tpch.duckdb')
json.dump(queries, open(f'{folder}/queries.json', 'w'))
`;

/** The 22 queries as works, over files with that extension. */
export async function tpchWorks(scale, extension = 'parquet') {
  const folder = join(DATA_DIR, `tpch-${scale}`);
  const queries = join(folder, 'queries.json');
  if (!existsSync(queries)) runProgram(pythonWith(PACKAGES), ['-c', GENERATE, folder, String(scale), ...TABLES]);
  const tables = {};
  for (const table of TABLES) {
    tables[table] = await dataFile(`tpch-${scale}/${table}.${extension}`, `FROM '${join(folder, table)}.parquet'`);
  }
  const nameOf = (index) => `Q${String(index + 1).padStart(2, '0')}`;
  return JSON.parse(readFileSync(queries, 'utf8')).map((sql, i) => ({ name: nameOf(i), tables, sql }));
}
