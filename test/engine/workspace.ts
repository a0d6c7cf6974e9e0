/** Engines, folders and commands that are cleared away when the test ends. */
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdirSync, mkdtempSync, readdirSync, realpathSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { Engine, TsqlError } from 'tsql-engine';
import { expect, onTestFinished } from 'vitest';

export const CLI = fileURLToPath(new URL('../../dist/cli.cjs', import.meta.url));

export function openEngine(options = {}) {
  const engine = new Engine(options);
  onTestFinished(() => engine.close());
  return engine;
}

export async function rowsOf(engine, sql, options?) {
  return (await engine.sql(sql, options)).toRows();
}

export async function schemaOf(engine, sql) {
  return (await engine.sql(sql)).columns.map(({ name, type }) => `${name} ${type}`).join(', ');
}

export async function failureOf(promise) {
  const error = await promise.then(
    () => undefined,
    (error) => error,
  );
  expect(error).toBeInstanceOf(TsqlError);
  return error;
}

export async function codeOf(engine, sql) {
  return (await failureOf(engine.sql(sql))).code;
}

/** A new folder with these files in it. */
export function folderWith(files = {}) {
  const folder = realpathSync(mkdtempSync(join(tmpdir(), 'test-tsql-')));
  onTestFinished(() => rmSync(folder, { recursive: true, force: true }));
  for (const [name, content] of Object.entries<string | Uint8Array>(files)) {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    writeFileSync(join(folder, name), content);
  }
  return folder;
}

/** Every file under a folder, hidden ones too, with `part` for the random names of part files. */
export function filesIn(folder) {
  const names = readdirSync(folder, { recursive: true, encoding: 'utf8' });
  const files = names.filter((name) => !statSync(join(folder, name)).isDirectory());
  return files.map((name) => name.replace(/part-\d+-[\da-f]+/, 'part')).sort();
}

export function startNode(args, options = {}) {
  const child = spawn(process.execPath, args, options);
  onTestFinished(() => void child.kill('SIGKILL'));
  const output = { stdout: [], stderr: [] };
  for (const name of ['stdout', 'stderr']) child[name].on('data', (chunk) => output[name].push(chunk));
  const ended = once(child, 'close').then(([status, signal]) => {
    const bytes = Buffer.concat(output.stdout);
    return { status, signal, bytes, stdout: String(bytes), stderr: String(Buffer.concat(output.stderr)) };
  });
  return { child, ended };
}

export function tsql(args, { input = '' as string | Uint8Array, ...options } = {}) {
  const { child, ended } = startNode([CLI, ...args], options);
  child.stdin.end(input);
  return ended;
}
