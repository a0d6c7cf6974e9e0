// What a server does: many small queries with parameters on one engine. A run is 1,000 calls, and gives their median.

export const title = 'A small join with parameters, over arrays of 1,000 objects';

const [ROWS, CALLS, COUNTRIES] = [1000, 1000, 20];

const listOf = (length, make) => Array.from({ length }, (_, i) => make(i));

const users = listOf(ROWS, (i) => ({ id: i, name: `user ${i}`, country: `country ${i % COUNTRIES}` }));
const orders = listOf(ROWS, (i) => ({ id: i, user_id: (i * i + 7 * i) % 997, amount: ((i * 7919) % 500) + 0.25 }));

const LOOK_UP = {
  sql: `SELECT o.id, u.name, o.amount FROM orders o JOIN users u ON o.user_id = u.id
    WHERE u.country = ? AND o.amount > ? ORDER BY o.id`,
  calls: listOf(CALLS, (i) => [`country ${i % COUNTRIES}`, i % 401]),
};

const SUMMARY = {
  sql: `SELECT u.country, count(*) AS n, sum(o.amount) AS total FROM orders o JOIN users u ON o.user_id = u.id
    WHERE o.amount > ? GROUP BY u.country ORDER BY u.country`,
  calls: listOf(CALLS, (i) => [i % 401]),
};

export function prepare() {
  const tables = { users, orders };
  // A single run takes Spark minutes, and warms it up on the way.
  const common = { tables, runs: 3, warmUps: 1, spark: { runs: 1, warmUps: 0 } };
  return [
    { name: 'Join and filter', goalMilliseconds: 1, ...LOOK_UP, ...common },
    { name: 'Join and aggregate', goalMilliseconds: 1, ...SUMMARY, ...common },
    { name: 'Join and filter, registering for each call', tablesOfEachCall: tables, ...LOOK_UP, ...common },
  ];
}
