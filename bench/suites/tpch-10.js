// Making the data takes minutes and 4 GB of disk, so this suite runs only when it is named.
import { tpchWorks } from '../tpch-data.js';

export const title = 'TPC-H from Parquet, scale factor 10';
export const onlyByName = true;
export const goals = { 'scale factor 1': { mean: 12 } };

export async function prepare() {
  const [{ tables }] = await tpchWorks(1);
  // Short queries need their warm-ups: a cold baseline would flatter the growth.
  const baseline = { label: 'scale factor 1', tables, unchecked: true, runs: 3, warmUps: 3 };
  return (await tpchWorks(10)).map((work) => ({ ...work, runs: 1, warmUps: 1, baseline }));
}
