// Making the data takes minutes and 4 GB of disk, so this suite runs only when it is named.
import { tpch } from '../tpch-data.js';

export const onlyByName = true;
export const summarise = true;

export function prepare() {
  const { queries, setup } = tpch(10);
  return queries.map((sql, i) => ({
    name: `Q${String(i + 1).padStart(2, '0')} in 1 GB`,
    runs: 1,
    warmUps: 0,
    setup,
    sql,
    tsql: { memory: '1GB' },
  }));
}
