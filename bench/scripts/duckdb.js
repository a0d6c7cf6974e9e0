// What someone would write to run one query with DuckDB from Node: the peer for start-up time.
import { DuckDBInstance } from '@duckdb/node-api';

const connection = await (await DuckDBInstance.create(':memory:', { threads: '2' })).connect();
const result = await connection.runAndReadAll(process.argv[2]);
console.log([result.columnNames(), ...result.getRows()].join('\n'));
