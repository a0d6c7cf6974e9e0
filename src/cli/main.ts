/** The `tsql` command. What a command needs is loaded only once the command is known. */
import { readFileSync } from 'node:fs';
import { toTsqlError, TsqlError } from '../../planner/errors.js';
import { Arguments, commandNamed, wrongCall, WRONG_CALL } from './arguments.js';
import { closeAll, exit, isExiting } from './exit.js';
import { reportError } from './report.js';
import { print } from './standard-output.js';
import { helpText } from './usage.js';

const Status = { failed: 1, wrongCall: 2, interrupted: 130 } as const;
/** The longest wait that a timer takes. */
const MAX_DELAY_MS = 2 ** 31 - 1;

async function main([first, ...rest]: readonly string[]): Promise<void> {
  if (first === undefined) {
    process.stderr.write(helpText());
    process.exitCode = Status.wrongCall;
    return;
  }
  if (['--help', '-h', 'help'].includes(first))
    return print(helpText(rest.length > 0 ? commandNamed(rest[0]) : undefined));
  if (['--version', '-v', '-V'].includes(first)) return print(`${version()}\n`);

  const args = new Arguments(commandNamed(first), rest);
  if (args.has('help')) return print(helpText(args.command));
  startTimeout(args.text('timeout'));
  if (args.command === 'query') return (await import('./query.js')).query(args);
  if (args.command === 'explain') return (await import('./explain.js')).explainCommand(args);
  if (args.command === 'shell') return (await import('./shell/shell.js')).shell(args);
  if (args.command === 'check-join') return (await import('./check-join.js')).checkJoinCommand(args);
  if (args.command === 'run') return (await import('./run.js')).runCommand(args);
  if (args.command === 'lineage') return (await import('./lineage.js')).lineageCommand(args);
  return (await import('./describe.js')).describe(args);
}

function version(): string {
  return (JSON.parse(readFileSync(new URL('../package.json', import.meta.url), 'utf8')) as { version: string }).version;
}

function startTimeout(seconds: string | undefined): void {
  if (seconds === undefined) return;
  if (!(Number(seconds) > 0)) throw wrongCall(`--timeout takes a number of seconds, not '${seconds}'.`);
  const expire = (): void =>
    void fail(new TsqlError('CANCELLED', { message: `The query timed out after ${seconds} s.` }));
  setTimeout(expire, Math.min(Number(seconds) * 1000, MAX_DELAY_MS)).unref();
}

/** Exiting stops the threads, and removes temporary files and unfinished output. */
async function fail(cause: unknown): Promise<void> {
  if (isExiting()) return;
  const error = toTsqlError(cause);
  await reportError(error);
  exit(error.code === WRONG_CALL ? Status.wrongCall : Status.failed);
}

process.on('SIGINT', () => exit(Status.interrupted));
process.on('uncaughtException', (error) => void fail(error));
main(process.argv.slice(2)).then(closeAll).catch(fail);
