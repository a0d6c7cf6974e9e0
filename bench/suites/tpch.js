import { tpchWorks } from '../tpch-data.js';

export const title = 'TPC-H from Parquet, scale factor 1';

export const goals = {
  DuckDB: { mean: 0.8, worst: 1.5, memory: 1.5 },
  Spark: { mean: 1 / 5 },
  'tsql, 1 thread': { mean: 1 / 1.7 },
};

export const prepare = () => tpchWorks(1);
