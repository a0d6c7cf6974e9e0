// Work unlike TPC-H's, whose keys are dense and even and never NULL.
import { dataFile } from '../data.js';

export const title = 'Sparse and string keys, NULLs, skew, decimals and windows';
export const goals = { DuckDB: { mean: 1, worst: 1.5 } };

const [PAYMENTS, ACCOUNTS] = [4_000_000, 400_000];

const sparseKey = (number) => `(hash((${number})::BIGINT) >> 1)::BIGINT`;
const email = (number) => `'user.' || hash((${number})::BIGINT) % 1000000000000 || '@example.org'`;

const ACCOUNT_ROWS = `SELECT ${sparseKey('i')} AS account, ${email('i')} AS email, 'plan ' || hash(i, 1) % 12 AS tier,
    ((hash(i, 2) % 2000000) / 1e6)::DECIMAL(12, 6) AS rate FROM range(${ACCOUNTS}) t(i)`;

/** A few payees get most of the payments: the chance of the nth falls as 1/n. */
const PAYMENT_ROWS = `SELECT i AS id, ${sparseKey(`hash(i, 3) % ${ACCOUNTS}`)} AS payer,
    ${email(`hash(i, 3) % ${ACCOUNTS}`)} AS payer_email,
    ${sparseKey(`floor(pow(${ACCOUNTS}, hash(i, 4) % 1000000 / 1e6))`)} AS payee,
    if(hash(i, 5) % 10 < 4, NULL, ${sparseKey(`hash(i, 6) % ${2 * ACCOUNTS}`)}) AS referrer,
    ((hash(i, 7) % 10000000000) / 1e4)::DECIMAL(20, 4) AS amount,
    if(hash(i, 8) % 4 = 0, NULL, hash(i, 9) % 500)::INT AS points,
    DATE '2022-01-01' + (hash(i, 10) % 1000)::INT AS paid FROM range(${PAYMENTS}) t(i)`;

const byTier = (join, figures = 'count(*) AS n, sum(points) AS points') =>
  `SELECT tier, ${figures} FROM payments p ${join} GROUP BY tier ORDER BY tier NULLS FIRST`;

const QUERIES = {
  'Join on sparse keys': byTier('JOIN accounts a ON p.payer = a.account'),
  'Join on long strings': byTier('JOIN accounts a ON p.payer_email = a.email'),
  'Join on skewed keys': byTier('JOIN accounts a ON p.payee = a.account'),
  'Left join on keys that are often NULL': byTier('LEFT JOIN accounts a ON p.referrer = a.account'),
  'Products of wide decimals': byTier('JOIN accounts a ON p.payer = a.account', 'sum(amount * rate) AS total'),
  'Group by long strings': `SELECT payer_email, sum(amount) AS total, count(points) AS n FROM payments
    GROUP BY payer_email ORDER BY total DESC, payer_email LIMIT 10`,
  'Group by a skewed key and a date': `SELECT payee, paid, count(*) AS n, max(points) AS most FROM payments
    GROUP BY payee, paid ORDER BY n DESC, payee, paid LIMIT 10`,
  'Latest row of each key': `SELECT count(*) AS n, sum(amount) AS total FROM
    (SELECT amount, row_number() OVER (PARTITION BY payer ORDER BY paid DESC, id) AS place FROM payments) t WHERE place = 1`,
  'Moving sum in skewed partitions': `SELECT count(recent) AS n, sum(recent) AS total FROM
    (SELECT sum(points) OVER (PARTITION BY payee ORDER BY id ROWS BETWEEN 6 PRECEDING AND CURRENT ROW) AS recent FROM payments) t`,
};

export async function prepare() {
  const tables = {
    accounts: await dataFile('accounts.parquet', ACCOUNT_ROWS),
    payments: await dataFile('payments.parquet', PAYMENT_ROWS),
  };
  return Object.entries(QUERIES).map(([name, sql]) => ({ name, tables, sql, runs: 3, warmUps: 2 }));
}
