/** The shell's own commands, which start with a dot. */
import { wrongCall } from '../arguments.js';
import { COMMANDS } from '../usage.js';

/** What the commands can change. */
export interface ShellState {
  format: string;
  maxRows: number;
  hasQuit: boolean;
}

interface ShellCommand {
  readonly operand?: string;
  readonly help: string;
  /** Gives the SQL that it stands for, if any. */
  run(state: ShellState, operand: string): string | void;
}

const FORMATS: readonly string[] = COMMANDS.shell.formats;

const KEYS = `Enter runs what ends with a semicolon, and else starts a new line. Alt-Enter always does.
Tab completes tables, columns, functions, and paths inside quotes.
Up and Down go through the lines and then the history. Ctrl-R finds what you have typed in it.
Ctrl-C cancels the query or the entry.`;

export const SHELL_COMMANDS: Readonly<Record<string, ShellCommand>> = {
  '.tables': { help: 'List the tables and views. DESCRIBE name; lists the columns', run: () => 'SHOW TABLES' },
  '.format': {
    operand: 'NAME',
    help: `Print results as ${FORMATS.join(', ')}`,
    run(state, name) {
      if (!FORMATS.includes(name)) throw wrongCall('.format takes a format.', `It is one of ${FORMATS.join(', ')}.`);
      state.format = name;
    },
  },
  '.rows': {
    operand: 'N',
    help: 'Show this many rows of a table',
    run(state, count) {
      if (!/^\d+$/.test(count)) throw wrongCall('.rows takes a whole number.', 'Write .rows 100.');
      state.maxRows = Number(count);
    },
  },
  '.help': { help: 'Show this text', run: () => void process.stderr.write(helpText()) },
  '.quit': { help: 'Leave, as Ctrl-D does', run: (state) => void (state.hasQuit = true) },
};

export function runCommand([name, ...operands]: readonly string[], state: ShellState): string | void {
  if (!Object.hasOwn(SHELL_COMMANDS, name)) throw wrongCall(`There is no command ${name}.`, '.help lists them.');
  return SHELL_COMMANDS[name].run(state, operands.join(' '));
}

function helpText(): string {
  const lines = Object.entries(SHELL_COMMANDS).map(
    ([name, { operand = '', help }]) => `${`${name} ${operand}`.padEnd(14)}${help}\n`,
  );
  return `${lines.join('')}\n${KEYS}\n`;
}
