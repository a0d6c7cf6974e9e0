/** The commands and options, declared once for the parser and for --help. */

export interface OptionSpec {
  readonly short?: string;
  /** How its value is shown. An option without one is a switch. */
  readonly value?: string;
  readonly multiple?: true;
  /** Left out for what is not built yet. */
  readonly help?: string;
}

export const OPTIONS = {
  file: { short: 'f', value: 'FILE', help: 'Read the SQL from a file' },
  table: { short: 't', value: 'NAME=PATH', multiple: true, help: 'Name a file, folder or glob; - is standard input' },
  param: { value: 'NAME=VALUE', multiple: true, help: 'Bind :NAME, as a string' },
  format: { value: 'FORMAT', help: 'How to print it' },
  output: { short: 'o', value: 'PATH', help: 'Write there, atomically; a path that ends in / is a folder' },
  'partition-by': { value: 'A,B', multiple: true, help: 'Write a folder with a subfolder for each value' },
  mode: { value: 'MODE', help: 'If the output exists: overwrite, append, ignore or error' },
  option: { value: 'KEY=VALUE', multiple: true, help: "One of the format's options, such as sep=';'" },
  'omit-nulls': { help: 'Leave NULL fields out of JSON records' },
  'max-rows': { value: 'N', help: 'The rows that the table format shows (40)' },
  analyze: { help: 'Run the query, and show what each step really did' },
  on: { value: 'A=B,C=D', multiple: true, help: 'The keys: left column = right column, or a name that both have' },
  config: { short: 'c', value: 'PATHS', multiple: true, help: 'Files or folders of SDLB, with commas between' },
  'feed-sel': { short: 'f', value: 'SELECTOR', help: "The actions, such as a feed's name or 'ids:.*'" },
  'partition-values': { value: 'A=1,2', help: 'Read and overwrite only these partitions' },
  'multi-partition-values': { value: 'A=1,B=2;…', help: 'The same, by several columns' },
  name: { short: 'n', value: 'NAME', help: 'What runtime expressions see as the application' },
  test: { value: 'LEVEL', help: 'Write nothing: config validates the files, dry-run the SQL and schemas too' },
  parallelism: { value: 'N', help: 'Accepted. Actions run in turn, each on all threads' },
  'state-path': { value: 'DIR' },
  streaming: { short: 's' },
  conf: { value: 'KEY=VALUE', multiple: true, help: 'As SET' },
  threads: { value: 'N', help: 'Worker threads (one for each core); 0 uses none' },
  memory: { value: 'SIZE', help: 'Spill to disk beyond this, such as 512MB' },
  'temp-dir': { value: 'DIR', help: 'Where temporary files go' },
  timeout: { value: 'SECONDS', help: 'Give up after this long' },
  remote: { value: 'URL', help: 'Run on Spark, such as sc://HOST:15002' },
  dialect: { value: 'NAME', help: 'spark (the default) or postgresql' },
  help: { short: 'h', help: 'Show this text' },
} as const satisfies Record<string, OptionSpec>;

export type OptionName = keyof typeof OPTIONS;

export interface CommandSpec {
  readonly operands: string;
  readonly summary: string;
  readonly options: readonly OptionName[];
  readonly formats: readonly string[];
  readonly examples: readonly string[];
}

const SQL_OPTIONS = ['file', 'table', 'param', 'dialect', 'remote'] as const;
const COMMON_OPTIONS = ['conf', 'threads', 'memory', 'temp-dir', 'timeout', 'help'] as const;
export const SDLB_OPTIONS = ['config', 'feed-sel', 'partition-values', 'multi-partition-values', 'name'] as const;
const OUTPUT_OPTIONS = ['format', 'output', 'partition-by', 'mode', 'option', 'omit-nulls', 'max-rows'] as const;

export const COMMANDS = {
  query: {
    operands: '[SQL]',
    summary: 'Run statements and print the last result. SQL may come on standard input',
    options: [...SQL_OPTIONS, ...OUTPUT_OPTIONS, ...COMMON_OPTIONS],
    formats: ['table', 'csv', 'tsv', 'json', 'jsonl', 'markdown', 'arrow', 'parquet'],
    examples: [
      `tsql query "SELECT * FROM 'orders.csv' JOIN 'users.parquet' USING (user_id)"`,
      `tsql query -t sales='sales/*.csv' -f report.sql --param year=2024 -o report.parquet`,
      `cat log.jsonl | tsql query -t log=- "SELECT level, count(*) FROM log GROUP BY level"`,
      `tsql query "FROM 'events.csv.gz'" -o events/ --format parquet --partition-by day`,
    ],
  },
  explain: {
    operands: '[SQL]',
    summary: 'Show the plan, by stage',
    options: [...SQL_OPTIONS, 'analyze', 'format', 'output', ...COMMON_OPTIONS],
    formats: ['text', 'json', 'html'],
    examples: [
      `tsql explain --analyze -t a=a.csv -t b=b.csv "SELECT * FROM a JOIN b USING (id)"`,
      'tsql explain --analyze -f report.sql -o plan.html',
    ],
  },
  describe: {
    operands: 'PATH',
    summary: "Show a file's columns, types, detected options and row count",
    options: ['format', 'option', 'output', 'remote', ...COMMON_OPTIONS],
    formats: ['text', 'json'],
    examples: ['tsql describe export.csv'],
  },
  'check-join': {
    operands: 'LEFT RIGHT',
    summary: 'Show why a join would lose or multiply rows, without running it',
    options: ['on', 'table', 'format', 'output', 'remote', ...COMMON_OPTIONS],
    formats: ['text', 'json'],
    examples: ['tsql check-join orders.csv users.parquet --on user_id=id'],
  },
  shell: {
    operands: '',
    summary: 'Type statements, with editing, history and completion',
    options: [
      'table',
      'param',
      'dialect',
      'remote',
      'format',
      'max-rows',
      'conf',
      'threads',
      'memory',
      'temp-dir',
      'help',
    ],
    formats: ['table', 'csv', 'tsv', 'json', 'jsonl', 'markdown'],
    examples: ['tsql shell -t flights=flights.parquet'],
  },
  run: {
    operands: '[FILE.yaml]',
    summary: 'Run a pipeline of Beam YAML, or with -c one of Smart Data Lake Builder',
    options: [...SDLB_OPTIONS, 'test', 'parallelism', 'state-path', 'streaming', 'remote', ...COMMON_OPTIONS],
    formats: [],
    examples: ['tsql run pipeline.yaml', 'tsql run -c config/ --feed-sel compute --partition-values day=2024-03-01'],
  },
  lineage: {
    operands: '[FILE.yaml]',
    summary: "Show the source columns behind each column of a pipeline's outputs",
    options: [...SDLB_OPTIONS, 'format', 'remote', ...COMMON_OPTIONS],
    formats: ['json', 'mermaid'],
    examples: ['tsql lineage -c config/ --format mermaid'],
  },
} as const satisfies Record<string, CommandSpec>;

export type CommandName = keyof typeof COMMANDS;

function section(title: string, lines: readonly string[]): string {
  return `${title}:\n${lines.map((line) => `  ${line}\n`).join('')}`;
}

function aligned(pairs: readonly (readonly [string, string])[]): string[] {
  const width = Math.max(...pairs.map(([term]) => term.length));
  return pairs.map(([term, meaning]) => `${term.padEnd(width)}  ${meaning}`);
}

function optionsOf({ options, formats }: CommandSpec): string[] {
  return aligned(
    options.flatMap((name) => {
      const { short, value, help }: OptionSpec = OPTIONS[name];
      const term = `${short ? `-${short},` : '   '} --${name} ${value ?? ''}`;
      return help ? [[term, name === 'format' ? formats.join(', ') : help] as const] : [];
    }),
  );
}

export function helpText(name?: CommandName): string {
  if (name) {
    const command = COMMANDS[name];
    const heading = `Usage: tsql ${`${name} ${command.operands}`.trim()} [options]\n\n${command.summary}.\n`;
    return [heading, section('Options', optionsOf(command)), section('Examples', command.examples)].join('\n');
  }
  const commands = Object.entries<CommandSpec>(COMMANDS);
  const summaries = commands.map(([word, { operands, summary }]) => [`${word} ${operands}`, summary] as const);
  const examples = commands.flatMap(([, command]) => command.examples);
  return [
    'Usage: tsql COMMAND [options]\n\nSpark SQL over CSV, Parquet, JSON and Arrow files.\n',
    section('Commands', aligned(summaries)),
    section('Options of query', optionsOf(COMMANDS.query)),
    section('Examples', examples),
    'tsql COMMAND --help lists the options of each command, and tsql --version prints the version.\n',
  ].join('\n');
}
