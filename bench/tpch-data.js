// TPC-H's data and query text, taken from DuckDB's extension on PyPI when first needed. Needs python3.
import { execFileSync } from 'node:child_process';
import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { DATA_DIR } from './data.js';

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

function generate(folder, scale) {
  const environment = join(DATA_DIR, 'python');
  const run = (command, args) => execFileSync(command, args, { stdio: ['ignore', 'ignore', 'inherit'] });
  run('python3', ['-m', 'venv', environment]);
  const python = join(environment, 'bin', 'python');
  run(python, ['-m', 'pip', 'install', '--quiet', '--disable-pip-version-check', ...PACKAGES]);
  run(python, ['-c', GENERATE, folder, String(scale), ...TABLES]);
}

/** The 22 queries, and the statements that define their tables. */
export function tpch(scale) {
  const folder = join(DATA_DIR, `tpch-${scale}`);
  if (!existsSync(join(folder, 'queries.json'))) generate(folder, scale);
  return {
    queries: JSON.parse(readFileSync(join(folder, 'queries.json'), 'utf8')),
    setup: TABLES.map((table) => `CREATE TEMP VIEW ${table} AS SELECT * FROM '${join(folder, table)}.parquet'`),
  };
}
