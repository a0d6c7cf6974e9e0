/** Reads the command line. */
import { parseArgs } from 'node:util';
import { TsqlError } from '../../planner/errors.js';
import { COMMANDS, OPTIONS, type CommandName, type OptionName, type OptionSpec } from './usage.js';

export const WRONG_CALL = 'USAGE';

export function wrongCall(message: string, hint = 'See tsql --help.'): TsqlError {
  return new TsqlError(WRONG_CALL, { message, hint });
}

export function commandNamed(word: string): CommandName {
  if (Object.hasOwn(COMMANDS, word)) return word as CommandName;
  if (/\s/.test(word)) throw wrongCall('The SQL needs a command before it.', 'Write tsql query "SELECT …".');
  throw wrongCall(`There is no command named ${word}.`, `The commands are ${Object.keys(COMMANDS).join(', ')}.`);
}

/** SQL may begin with a comment, which is no option. */
function isSqlComment(word: string): boolean {
  return /^--[^=]*\s/.test(word);
}

export class Arguments {
  readonly operands: string[] = [];
  private readonly values = new Map<string, string[]>();

  constructor(
    readonly command: CommandName,
    words: readonly string[],
  ) {
    // A letter such as -f means different things to different commands.
    const specs = COMMANDS[command].options.map((name): [string, OptionSpec] => [name, OPTIONS[name]]);
    const options = Object.fromEntries(
      specs.map(([name, { short, value }]) => [
        name,
        { type: value ? 'string' : 'boolean', ...(short && { short }) } as const,
      ]),
    );
    for (const token of parseArgs({ args: [...words], options, strict: false, tokens: true }).tokens) {
      if (token.kind === 'positional' || isSqlComment(words[token.index])) this.operands.push(words[token.index]);
      else if (token.kind === 'option') this.add(token.name, token.rawName, token.value);
    }
  }

  has(name: OptionName): boolean {
    return this.values.has(name);
  }

  list(name: OptionName): string[] {
    return this.values.get(name) ?? [];
  }

  text(name: OptionName): string | undefined {
    return this.list(name).at(-1);
  }

  choice<T extends string>(name: OptionName, choices: readonly T[]): T | undefined {
    const text = this.text(name);
    const choice = choices.find((it) => it === text?.toLowerCase());
    if (text === undefined || choice) return choice;
    throw wrongCall(`--${name} cannot be '${text}'.`, `It is one of ${choices.join(', ')}.`);
  }

  count(name: OptionName): number | undefined {
    const text = this.text(name);
    if (text !== undefined && !/^\d+$/.test(text)) throw wrongCall(`--${name} takes a whole number, not '${text}'.`);
    return text === undefined ? undefined : Number(text);
  }

  pairs(name: OptionName): [string, string][] {
    return this.list(name).map((pair) => {
      const split = pair.indexOf('=');
      if (split > 0) return [pair.slice(0, split), pair.slice(split + 1)];
      throw wrongCall(`--${name} takes ${(OPTIONS[name] as OptionSpec).value}, not '${pair}'.`);
    });
  }

  private add(name: string, written: string, value: string | undefined): void {
    const known: readonly string[] = COMMANDS[this.command].options;
    const hint = `See tsql ${this.command} --help.`;
    if (!known.includes(name)) throw wrongCall(`tsql ${this.command} has no option ${written}.`, hint);
    const spec: OptionSpec = OPTIONS[name as OptionName];
    if (spec.value && (!value || /^--[a-z-]+$/.test(value)))
      throw wrongCall(`${written} needs a value: ${spec.value}.`, hint);
    if (!spec.value && value !== undefined) throw wrongCall(`${written} takes no value.`, hint);
    if (spec.value && !spec.multiple && this.values.has(name)) throw wrongCall(`${written} is given twice.`, hint);
    this.values.set(name, [...(this.values.get(name) ?? []), value ?? '']);
  }
}
