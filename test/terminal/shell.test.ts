import { readFileSync, statSync } from 'node:fs';
import { expect, test } from 'vitest';
import { folderWith, tsql } from '../engine/workspace.js';
import { KEYS, startOnTerminal } from './terminal.js';

const { up, left, backspace, ctrlC, ctrlD, ctrlE, ctrlR } = KEYS;

/** Types the keys and leaves. Gives the output, and the entries as the history has them. */
async function session(keys, cwd = folderWith(), options = []) {
  const shell = startOnTerminal(['shell', '--format', 'csv', ...options], { cwd });
  shell.type(keys + ctrlD);
  const outcome = await shell.ended;
  const lines = readFileSync(`${cwd}/.tsql_history`, 'utf8').trimEnd().split('\n');
  return { ...outcome, history: lines.map((line) => JSON.parse(line)) };
}

test('an entry is edited across its lines, and runs at a semicolon outside quotes', async () => {
  const { status, stdout, stderr } = await session(
    `SELECT 1 a\r2 b;${up}${ctrlE},\r` +
      "SELECT 'x;\ry' c;\r" +
      `SELECT '👍🏽東' d;${left.repeat(5)}${backspace}\r` +
      '\x1b[200~SELECT\t3 e;\r\nSELECT 4 f;\x1b[201~\r',
  );
  expect(stdout).toBe('a,b\n1,2\nc\n"x;\ny"\nd\n東\ne\n3\nf\n4\n');
  expect(stderr.match(/Time: \d+\.\d{3} s/g)).toHaveLength(5);
  expect(status).toBe(0);
});

test('Tab completes keywords, tables, columns, functions and paths', async () => {
  const cwd = folderWith({ 'pets.csv': 'name,birth year,breed\nRex,2020,x\n', "data/it's.csv": 'vet,n\nAda,1\n' });
  const { history, stdout, stderr } = await session(
    'SEL\t initc\tna\t) a, p.bi\t FROM pe\t p WHERE b\t\tr\t IS NOT NULL;\r' +
      `select  from 'da\ti\t;${left.repeat(23)}ve\t\r`,
    cwd,
    ['-t', 'pets=pets.csv'],
  );
  expect(history).toEqual([
    'SELECT initcap(name) a, p.`birth year` FROM pets p WHERE breed IS NOT NULL;',
    "select vet from 'data/it\\'s.csv';",
  ]);
  expect(stderr).toMatch(/`birth year` +breed +between\n/);
  expect(stdout).toBe('a,birth year\nRex,2020\nvet\nAda\n');
});

test('the history is private, outlasts the shell, and leaves out what starts with a space', async () => {
  const cwd = folderWith();
  await session('SELECT\r1 a;\rSELECT 2 b;\r SELECT 3 secret;\r', cwd);
  expect(statSync(`${cwd}/.tsql_history`).mode & 0o777).toBe(0o600);
  const { stdout, history } = await session(`${up}\r1 A${ctrlR}\r`, cwd);
  expect(stdout).toBe('b\n2\na\n1\n');
  expect(history).toEqual(['SELECT\n1 a;', 'SELECT 2 b;', 'SELECT\n1 a;']);
});

test('a long query shows progress, and Ctrl-C cancels it and keeps the session', async () => {
  const shell = startOnTerminal(['shell', '--threads', '0'], { env: { NO_COLOR: '1' } });
  shell.type('CREATE TEMP VIEW v AS SELECT 42 n;\rSELECT max(id % 7) FROM range(1000000000000);\r');
  await shell.waitFor(/Stage 1 ░+ +0%/);
  shell.type(ctrlC);
  await shell.waitFor(/Cancelled/);
  shell.type(`half typed${ctrlC}SELECT nope;\rFROM v;\rexit\r`);
  const { status, stdout, stderr } = await shell.ended;
  expect(stdout).toContain('│ 42 │');
  expect(stderr).toContain('\nerror: [UNRESOLVED_COLUMN');
  expect(stderr).not.toMatch(/\[\d+m/);
  expect(status).toBe(0);
});

test('columns that do not fit are left off, and counted', async () => {
  const columns = Array.from({ length: 9 }, (_, i) => `'東京の空港' c${i}`);
  const { stdout, stderr } = await startOnTerminal(['query', `SELECT ${columns}`]).ended;
  expect(stdout.split('\n').slice(1, 6)).toEqual([
    '│ c0         │ c1         │ c2         │ c3         │ … │',
    '├────────────┼────────────┼────────────┼────────────┼───┤',
    '│ 東京の空港 │ 東京の空港 │ 東京の空港 │ 東京の空港 │ … │',
    '└────────────┴────────────┴────────────┴────────────┴───┘',
    '1 row; 9 columns, the first 4 shown',
  ]);
  expect(stderr).not.toContain('error');
});

test('from a pipe it prints every result and no prompt, and goes on after a failure', async () => {
  const input = '-- a comment\n.format jsonl\nSELECT 1 a; SELECT\n2 b;\nSELECT nope;\n.nope\nSELECT 3 c';
  const { status, stdout, stderr } = await tsql(['shell'], { input });
  expect(stdout).toBe('{"a":1}\n{"b":2}\n{"c":3}\n');
  expect(stderr).toMatch(/^error: \[UNRESOLVED_COLUMN[^]*\nerror: \[USAGE\] There is no command \.nope/);
  expect(status).toBe(1);
});
