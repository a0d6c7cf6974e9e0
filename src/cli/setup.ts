/** What the commands have in common: a session, the SQL, and a place for text to go. */
import { readFileSync } from 'node:fs';
import { reading } from '../../exec/file-errors.js';
import { STANDARD_INPUT } from '../../exec/formats/files/listing.js';
import { TsqlError } from '../../planner/errors.js';
import type { Statement } from '../../planner/sql/syntax.js';
import { registeredFiles } from '../catalog/entry.js';
import { parseInDialect } from '../dialects/parse.js';
import type { Call } from '../execution.js';
import { checkEngineOptions, type EngineOptions } from '../options.js';
import { Session } from '../session.js';
import { wrongCall, type Arguments } from './arguments.js';
import { closeBeforeExit } from './exit.js';
import { progressListener } from './progress-line.js';
import { reportWarning } from './report.js';
import { print } from './standard-output.js';

/** A fault in what the options say is a wrong call, and not a failed query. */
export function asPartOfCall<T>(work: () => T): T {
  try {
    return work();
  } catch (error) {
    if (!(error instanceof TsqlError) || error.code === 'NOT_IMPLEMENTED') throw error;
    const { message, hint, file } = error.details;
    throw wrongCall(file === undefined ? message : `${file}: ${message}`, hint);
  }
}

export function engineOptionsOf(args: Arguments): EngineOptions {
  return {
    threads: args.count('threads'),
    memoryLimit: args.text('memory'),
    tempDir: args.text('temp-dir'),
    conf: Object.fromEntries(args.pairs('conf')),
    remote: args.text('remote'),
    onProgress: progressListener(),
  };
}

export function openSession(args: Arguments): Session {
  const options = engineOptionsOf(args);
  const session = asPartOfCall(() => {
    checkEngineOptions(options);
    return new Session(options);
  });
  if (session.remote) closeBeforeExit(session);
  for (const [name, path] of args.pairs('table')) {
    if (session.catalog.temporary.get(name)) throw wrongCall(`Two tables are named ${name}.`);
    session.catalog.temporary.set(name, registeredFiles([path], new Map()));
  }
  return session;
}

export function callOf(args: Arguments): Call & { readonly warnings: ReadonlySet<string> } {
  const warnings = new Set<string>();
  function warn(message: string): void {
    if (!warnings.has(message)) reportWarning(message);
    warnings.add(message);
  }
  const dialect = args.choice('dialect', ['spark', 'postgresql']);
  const pairs = args.pairs('param');
  return { params: dialect === 'postgresql' ? numbered(pairs) : Object.fromEntries(pairs), dialect, warn, warnings };
}

/** `--param 1=x` binds `$1`. */
function numbered(pairs: readonly (readonly [string, string])[]): string[] {
  const values = new Map(pairs);
  return Array.from({ length: values.size }, (_, i) => {
    const value = values.get(String(i + 1));
    if (value !== undefined) return value;
    throw wrongCall(`There is no --param ${i + 1}=VALUE.`, "PostgreSQL's parameters are numbered from 1.");
  });
}

export async function readStatements(args: Arguments, session: Session, call: Call): Promise<Statement[]> {
  return parseInDialect(await readSql(args), call, session);
}

async function readSql(args: Arguments): Promise<string> {
  const { operands } = args;
  const file = args.text('file');
  if (operands.length > 1)
    throw wrongCall(`The SQL must be one argument, not ${operands.length}.`, 'Put it in quotes.');
  if (operands.length > 0 && file !== undefined) throw wrongCall('Give the SQL or -f, not both.');
  if (operands.length > 0 && operands[0] !== STANDARD_INPUT) return operands[0];
  if (file !== undefined && file !== STANDARD_INPUT)
    return decodeSql(asPartOfCall(() => reading(file, () => readFileSync(file))));

  const isTaken = args.pairs('table').some(([, path]) => path === STANDARD_INPUT);
  const sql = isTaken || process.stdin.isTTY ? '' : decodeSql(Buffer.concat(await process.stdin.toArray()));
  if (sql.trim() !== '') return sql;
  throw wrongCall('There is no SQL to run.', 'Give it as an argument, with -f FILE, or on standard input.');
}

/** Windows tools save UTF-16, or put a byte-order mark before UTF-8. */
function decodeSql(bytes: Buffer): string {
  try {
    return new TextDecoder(bytes[0] === 0xff && bytes[1] === 0xfe ? 'utf-16le' : 'utf-8', { fatal: true }).decode(
      bytes,
    );
  } catch {
    throw wrongCall('The SQL is not UTF-8.', 'Save it as UTF-8.');
  }
}

/** The path of `-o`, unless it stands for standard output. */
export function outputPath(args: Arguments): string | undefined {
  const path = args.text('output');
  return path === '-' || path === '/dev/stdout' ? undefined : path;
}

export function textFormat(args: Arguments): 'text' | 'json' {
  return args.choice('format', ['text', 'json']) ?? (outputPath(args)?.endsWith('.json') ? 'json' : 'text');
}

export async function deliver(text: string, args: Arguments, { guard }: Session): Promise<void> {
  const path = outputPath(args);
  if (path === undefined) return print(text);
  const { writeOneFile } = await import('../../exec/formats/files/write/write-file.js');
  return writeOneFile({ path, mode: 'overwrite', guard }, [Buffer.from(text)]);
}
