import { once } from 'node:events';
import { gzipSync } from 'node:zlib';
import { tableFromIPC } from 'apache-arrow';
import { describe, expect, test } from 'vitest';
import { CLI, filesIn, folderWith, startNode, tsql } from '../engine/workspace.js';

const ROW = "SELECT 9007199254740993 n, 19.90 n, '' e, NULL z, DATE '2024-03-01' d";
const ENDLESS = 'SELECT * FROM range(1000000000000)';

/** Runs as if standard output were a terminal of 40 columns. */
function onTerminal(args) {
  const pretend = 'data:text/javascript,Object.assign(process.stdout,{isTTY:true,columns:40})';
  return startNode(['--import', pretend, CLI, ...args]).ended;
}

describe('formats', () => {
  test.each([
    [[], 'n,n,e,z,d\n9007199254740993,19.90,"",,2024-03-01\n'],
    [['--format', 'tsv'], 'n\tn\te\tz\td\n9007199254740993\t19.90\t""\t\t2024-03-01\n'],
    [['--format=jsonl'], '{"n":9007199254740993,"n0":19.90,"e":"","z":null,"d":"2024-03-01"}\n'],
    [['--format=jsonl', '--omit-nulls'], '{"n":9007199254740993,"n0":19.90,"e":"","d":"2024-03-01"}\n'],
    [['--option', 'sep=;', '--option', 'header=false'], '9007199254740993;19.90;"";;2024-03-01\n'],
  ])('%j', async (options, stdout) => {
    expect(await tsql(['query', ROW, ...options])).toMatchObject({ status: 0, stdout, stderr: '' });
  });

  test('json is one array, and arrow a stream', async () => {
    const run = (format) => tsql(['query', 'FROM range(2)', '--format', format]);
    expect(JSON.parse((await run('json')).stdout)).toEqual([{ id: 0 }, { id: 1 }]);
    expect([...tableFromIPC((await run('arrow')).bytes).getChild('id')]).toEqual([0n, 1n]);
  });

  test('markdown shows markup as text', async () => {
    const { stdout } = await tsql(['query', "SELECT 1 `a|b`, '<b>*x*</b>\\n[l](u)' s", '--format', 'markdown']);
    expect(stdout).toBe('| a\\|b | s |\n| ---: | --- |\n| 1 | &lt;b&gt;\\*x\\*&lt;/b&gt;<br>\\[l\\](u) |\n');
  });

  test('a terminal gets a table of the first rows that fits it', async () => {
    const sql = `SELECT id * 50 n, '東京\\u001b[2J' s, '${'x'.repeat(50)}' l FROM range(1200)`;
    expect((await onTerminal(['query', sql, '--max-rows', '2'])).stdout.split('\n')).toEqual([
      '┌────┬───────────────┬─────────────────┐',
      '│  n │ s             │ l               │',
      '├────┼───────────────┼─────────────────┤',
      '│  0 │ 東京\\u001b[2J │ xxxxxxxxxxxxxx… │',
      '│ 50 │ 東京\\u001b[2J │ xxxxxxxxxxxxxx… │',
      '└────┴───────────────┴─────────────────┘',
      '1,200 rows, the first 2 shown',
      '',
    ]);
  });

  test('a terminal gets no control characters and no binary', async () => {
    expect((await onTerminal(['query', "SELECT '\\u001b[2J' s", '--format', 'csv'])).stdout).toBe('s\n"\\u001b[2J"\n');
    expect(await onTerminal(['query', 'SELECT 1', '--format', 'parquet'])).toMatchObject({ status: 2, stdout: '' });
  });
});

describe('input', () => {
  test('SQL comes from an argument, a file or standard input', async () => {
    const sql = '-- a comment\nSET a=b; SELECT :p AS p;';
    const cwd = folderWith({ 'q.sql': `\ufeff${sql}` });
    const options = ['query', '--param', "p=x='1"];
    const runs = [tsql([...options, sql]), tsql([...options, '-f', 'q.sql'], { cwd }), tsql(options, { input: sql })];
    for (const run of await Promise.all(runs)) expect(run).toMatchObject({ status: 0, stdout: "p\nx='1\n" });
  });

  test('standard input is a table for every statement', async () => {
    const sql = 'CREATE TABLE c AS FROM t; SELECT n, b.s FROM t JOIN c USING (n) JOIN b USING (n)';
    const cwd = folderWith({ 'b=1.csv': 'n,s\n2,two\n' });
    const run = await tsql(['query', '-t', 't=-', '-t', 'b=b=1.csv', sql], { cwd, input: gzipSync('n\n1\n2\n') });
    expect(run.stdout).toBe('n,s\n2,two\n');
  });
});

describe('failures', () => {
  test('a mistake in SQL shows its line', async () => {
    const { status, stdout, stderr } = await tsql(['query', "SELECT '東京',\n  '東京', idd FROM range(1)"]);
    expect({ status, stdout }).toEqual({ status: 1, stdout: '' });
    expect(stderr).toContain("  2 |   '東京', idd FROM range(1)\n    |           ^^^\nDid you mean `id`?\n");
  });

  test('a query that fails prints no header, and writes no file', async () => {
    const [cwd, sql] = [folderWith(), 'SELECT 1 / id FROM range(1)'];
    expect(await tsql(['query', sql])).toMatchObject({ status: 1, stdout: '' });
    expect((await tsql(['query', sql, '-o', 'a.csv'], { cwd })).status).toBe(1);
    expect(filesIn(cwd)).toEqual([]);
  });

  test.each([
    [[], /Usage/],
    [['qurey'], /no command named qurey/],
    [['query'], /no SQL/],
    [['query', 'SELECT', '1'], /in quotes/],
    [['query', 'SELECT 1', '--formt', 'csv'], /no option --formt/],
    [['query', 'SELECT 1', '--format', 'xml'], /one of table/],
    [['query', 'SELECT 1', '-t', 'a.csv'], /NAME=PATH/],
    [['query', 'SELECT 1', '--memory', 'lots'], /512MB/],
    [['query', 'SELECT 1', '-o', 'a.xlsx'], /does not write/],
    [['query', '-f', 'missing.sql'], /missing\.sql/],
  ])('%j is a wrong call', async (args, message) => {
    expect(await tsql(args)).toMatchObject({ status: 2, stdout: '', stderr: expect.stringMatching(message) });
  });

  test('--timeout', async () => {
    const cwd = folderWith();
    const run = await tsql(['query', `${ENDLESS} WHERE id % 2 = 3`, '--timeout', '0.3', '-o', 'a.csv'], { cwd });
    expect(run).toMatchObject({ status: 1, stderr: expect.stringContaining('timed out') });
    expect(filesIn(cwd)).toEqual([]);
  });

  test.each([
    ['a closed pipe', (child) => child.stdout.destroy(), 0],
    ['Ctrl-C', (child) => child.kill('SIGINT'), 130],
  ])('%s ends the run quietly', async (_, interrupt, status) => {
    const { child, ended } = startNode([CLI, 'query', ENDLESS]);
    await once(child.stdout, 'data');
    interrupt(child);
    expect(await ended).toMatchObject({ status, stderr: '' });
  });
});

test('explain, as text and as JSON', async () => {
  const sql = 'FROM range(10) a JOIN range(5) b USING (id)';
  expect((await tsql(['explain', sql])).stdout).toMatch(/Stage[^]*BroadcastHashJoin/);
  const shuffled = ['--conf', 'spark.sql.autoBroadcastJoinThreshold=-1', '--analyze', '--format', 'json'];
  expect(JSON.stringify(JSON.parse((await tsql(['explain', sql, ...shuffled])).stdout))).toContain('ShuffledHashJoin');
});

test('describe', async () => {
  const cwd = folderWith({ 'a.csv': 'id;zip\n1;007\n2;8\n' });
  expect(JSON.parse((await tsql(['describe', 'a.csv', '--format', 'json'], { cwd })).stdout)).toMatchObject({
    columns: [
      { name: 'id', type: 'bigint' },
      { name: 'zip', type: 'string' },
    ],
    options: { format: 'csv', sep: ';', header: 'true' },
    rowCount: 2,
  });
  expect((await tsql(['describe', 'a.csv'], { cwd })).stdout).toMatch(/zip +│ string[^]*sep +;[^]*rows +2\n$/);
});

test('--help has examples', async () => {
  expect(await tsql(['explain', '--help'])).toMatchObject({
    status: 0,
    stdout: expect.stringMatching(/--analyze[^]*Examples/),
  });
});
