// One engine in a process of its own. session.js drives it.
//
// Each module in engines/ opens to the same object:
//   view(name, path)      names a file, which every query reads anew
//   load(name, path)      reads a file into memory
//   register(name, rows)  makes a table of an array of objects
//   rows(sql, params?)    gives a result as arrays of values
//   store(name, sql)      keeps a result in memory as a table, until drop(name)
//   settle?()             waits for its background work to end
//   version, pid?         `pid` is the process that does the work, where that is another
import { median } from './statistics.js';

let engine;

async function addTables(tables) {
  for (const [name, table] of Object.entries(tables)) {
    if (Array.isArray(table)) await engine.register(name, table);
    else if (table.inMemory) await engine.load(name, table.inMemory);
    else await engine.view(name, table);
  }
}

async function open({ engine: name, tables = {}, ...settings }) {
  engine = await (await import(`./engines/${name}.js`)).open(settings);
  await addTables(tables);
  return { version: engine.version, pid: engine.pid ?? process.pid };
}

async function timed(action) {
  const start = performance.now();
  const rows = await action();
  return { milliseconds: performance.now() - start, rows };
}

/** The time is that of the median call. */
async function runEach({ sql, calls, tablesOfEachCall = {} }) {
  const results = [];
  for (const params of calls) {
    results.push(await timed(() => addTables(tablesOfEachCall).then(() => engine.rows(sql, params))));
  }
  return { milliseconds: median(results.map((one) => one.milliseconds)), rows: results.flatMap((one) => one.rows) };
}

async function runOnce({ sql, storeAs, check }) {
  const { milliseconds, rows } = await timed(() => (storeAs ? engine.store(storeAs, sql) : engine.rows(sql)));
  const answer = check ? await engine.rows(check) : rows;
  if (storeAs) await engine.drop(storeAs);
  return { milliseconds, rows: answer };
}

function textOf(value) {
  if (value === null) return null;
  return value instanceof Date ? value.toISOString().replace('T00:00:00.000Z', '') : String(value);
}

async function run(task) {
  const { milliseconds, rows } = await (task.calls ? runEach(task) : runOnce(task));
  await engine.settle?.();
  return { milliseconds, rows: rows.map((row) => row.map(textOf)) };
}

process.on('message', async (message) => {
  const reply = message.open ? open(message.open) : run(message.run);
  process.send(await reply.catch((error) => ({ error: error.message })));
});

process.on('disconnect', () => process.kill(process.pid));
