// Every engine finds the columns' types by itself.
import { tpchWorks } from '../tpch-data.js';

export const title = 'TPC-H from CSV, scale factor 1';
export const goals = { DuckDB: { mean: 0.7 } };

export async function prepare() {
  return (await tpchWorks(1, 'csv')).map((work) => ({ ...work, runs: 3, warmUps: 1 }));
}
