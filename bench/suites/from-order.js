// TPC-H queries with their FROM lists shuffled, against the same queries as written.
import { tpchWorks } from '../tpch-data.js';

const ORDERS = {
  reversed: (tables) => tables.toReversed(),
  interleaved: (tables) => [1, 0].flatMap((parity) => tables.filter((_, i) => i % 2 === parity)),
};

export const title = 'TPC-H with FROM shuffled';
export const peers = [];

export async function prepare() {
  const works = await tpchWorks(1);
  return [5, 7, 8, 9].flatMap((number) => {
    const { sql, tables } = works[number - 1];
    const [list] = /(?<=FROM\s+)(\w+( \w+)?,\s+){3,}\w+( \w+)?/.exec(sql);
    return Object.entries(ORDERS).map(([name, arrange]) => ({
      name: `Q${number}, ${name}`,
      goal: 1.3,
      tables,
      sql: sql.replace(list, arrange(list.split(/,\s+/)).join(', ')),
      baseline: { label: 'as written', sql },
    }));
  });
}
