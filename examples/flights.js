// A tutorial: four questions about flights and airports, each asked in SQL and then with DataFrames.
// Run it in a clone, after `npm ci`: node examples/flights.js
import { col, count, desc, Engine } from 'tsql-engine';

const DATA = new URL('../node_modules/vega-datasets/data/', import.meta.url);

// Given a URL such as sc://HOST:15002, it runs on Spark, which must then see these files at the same paths.
const engine = new Engine({ remote: process.argv[2] });

// register() detects the format, the header and the types.
engine.register('flights', new URL('flights-20k.json', DATA));
const flights = engine.table('flights');

// read has Spark's defaults instead, and must be told. We keep the airports of the 48 contiguous states.
const airports = engine.read
  .option('header', true)
  .option('inferSchema', true)
  .csv(new URL('airports.csv', DATA))
  .filter("country = 'USA' AND state NOT IN ('AK', 'HI', 'PR', 'VI', 'GU', 'AS', 'CQ', 'NA')")
  .cache();
airports.createOrReplaceTempView('airports');

// First, look at the data.
await flights.printSchema();
await flights.show(3);
await airports.show(3);
console.log(`${await flights.count()} flights and ${await airports.count()} airports\n`);

async function ask(question, sql, frame) {
  console.log(`## ${question}\n`);
  await engine.frame(sql).show(5);
  await frame.show(5);
}

// A column that is taken from a DataFrame stays tied to that side of a join.
const leavesFrom = flights.col('origin').eq(airports.col('iata'));

await ask(
  'Flights per airport',
  `SELECT iata, name, count(*) AS flights
   FROM flights JOIN airports ON origin = iata
   GROUP BY iata, name ORDER BY flights DESC, iata`,
  flights
    .join(airports, leavesFrom)
    .groupBy('iata', 'name')
    .agg(count('*').as('flights'))
    .orderBy(desc('flights'), 'iata'),
);

await ask(
  'Flights per state',
  `SELECT state, count(*) AS flights
   FROM flights JOIN airports ON origin = iata
   GROUP BY state ORDER BY flights DESC, state`,
  flights.join(airports, leavesFrom).groupBy('state').agg(count('*').as('flights')).orderBy(desc('flights'), 'state'),
);

// An anti join keeps the rows that have no match.
await ask(
  'Airports without flights',
  'SELECT iata, city FROM airports LEFT ANTI JOIN flights ON origin = iata ORDER BY iata',
  airports.join(flights, leavesFrom, 'left_anti').select('iata', 'city').orderBy('iata'),
);

// The inner joins above dropped these flights without a word. `tsql check-join` looks for such losses beforehand.
await ask(
  'Flights from unknown airports',
  `SELECT origin, count(*) AS count
   FROM flights LEFT ANTI JOIN airports ON origin = iata
   GROUP BY origin ORDER BY count DESC, origin`,
  flights.join(airports, leavesFrom, 'left_anti').groupBy('origin').count().orderBy(col('count').desc(), 'origin'),
);

await engine.close();
