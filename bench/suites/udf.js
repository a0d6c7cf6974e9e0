// A JavaScript function over 10M numbers, against the same arithmetic in SQL. The goal is 150 ns a row.

export const title = 'JavaScript functions over 10M rows';
export const peers = [];

const ROWS = 10_000_000;
const GOAL_NANOSECONDS = 150;

export function registerUdfs(engine) {
  const factor = 1.609;
  engine.udf('km', (miles) => miles * factor, { returns: 'double' });
  engine.udf('larger', (a, b) => Math.max(a, b), { returns: 'int' });
}

export function prepare() {
  const query = (expression) => `SELECT sum(${expression}) FROM range(${ROWS})`;
  return [
    ['DOUBLE to DOUBLE', 'km(double(id))', 'double(id) * 1.609D'],
    ['BIGINT to DOUBLE', 'km(id)', 'id * 1.609D'],
    ['two INTs to INT', 'larger(int(id), 1000)', 'greatest(int(id), 1000)'],
  ].map(([name, call, plain]) => ({
    name,
    goalMilliseconds: (GOAL_NANOSECONDS * ROWS) / 1e6,
    udfs: import.meta.url,
    sql: query(call),
    baseline: { label: 'plain SQL', sql: query(plain) },
  }));
}
