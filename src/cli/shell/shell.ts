/** `tsql shell`: statements one after another, in one session that outlasts their failures. */
import { toTsqlError } from '../../../planner/errors.js';
import type { Statement } from '../../../planner/sql/syntax.js';
import { parseInDialect } from '../../dialects/parse.js';
import type { Call } from '../../execution.js';
import type { Session } from '../../session.js';
import { wrongCall, type Arguments } from '../arguments.js';
import { paint } from '../colour.js';
import { destinationOf } from '../destination.js';
import { eraseProgress, startProgress } from '../progress-line.js';
import { runAndShow, TABLE_ROWS } from '../query.js';
import { reportError } from '../report.js';
import { callOf, openSession } from '../setup.js';
import { COMMANDS } from '../usage.js';
import { runCommand, type ShellState } from './commands.js';
import { commandWordsOf, isBlank } from './entry.js';
import { entriesOfUser, type Entry } from './prompts.js';

export async function shell(args: Arguments): Promise<void> {
  if (args.operands.length > 0) throw wrongCall('tsql shell takes only options.', 'Name a file with -t NAME=PATH.');
  if (args.pairs('table').some(([, path]) => path === '-'))
    throw wrongCall('The shell reads statements from standard input, so that cannot be a table.');
  // A fault in the options should end the shell now, and not fail each statement.
  callOf(args);
  const session = openSession(args);
  const running = new Shell(args, session);
  for await (const entry of entriesOfUser(session)) {
    await running.enter(entry);
    if (running.state.hasQuit) break;
  }
  await session.close();
}

class Shell {
  readonly state: ShellState;
  private readonly isInteractive = process.stdin.isTTY;

  constructor(
    private readonly args: Arguments,
    private readonly session: Session,
  ) {
    const format = args.choice('format', COMMANDS.shell.formats) ?? destinationOf(args).format;
    this.state = { format, maxRows: args.count('max-rows') ?? TABLE_ROWS, hasQuit: false };
  }

  async enter({ text, signal }: Entry): Promise<void> {
    try {
      const words = commandWordsOf(text);
      const sql = words ? runCommand(words, this.state) : text;
      if (!sql || isBlank(sql)) return;
      const call = { ...callOf(this.args), signal };
      for (const statement of await parseInDialect(sql, call, this.session)) await this.run(statement, call);
    } catch (error) {
      if (signal.aborted) this.note('Cancelled.');
      else await reportError(toTsqlError(error));
      if (!this.isInteractive) process.exitCode = 1;
    }
  }

  private async run(statement: Statement, call: Call): Promise<void> {
    const { format, maxRows } = this.state;
    const destination = { ...destinationOf(this.args), format };
    const startedAt = performance.now();
    startProgress();
    await runAndShow(this.session, [statement], call, { destination, maxRows });
    this.note(`Time: ${((performance.now() - startedAt) / 1000).toFixed(3)} s`);
  }

  private note(message: string): void {
    eraseProgress();
    if (this.isInteractive) process.stderr.write(`${paint('dim', message)}\n`);
  }
}
