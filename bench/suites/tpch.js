import { tpch } from '../tpch-data.js';

export const summarise = true;

export function prepare() {
  const { queries, setup } = tpch(1);
  return queries.map((sql, i) => ({ name: `Q${String(i + 1).padStart(2, '0')}`, goal: 2.5, setup, sql }));
}
