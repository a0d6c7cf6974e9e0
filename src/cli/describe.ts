/** `tsql describe`. */
import { lowerCaseKeys } from '../../exec/formats/files/options.js';
import { formatType } from '../../planner/types.js';
import { registeredFiles } from '../catalog/entry.js';
import type { Execution } from '../execution.js';
import { wrongCall, type Arguments } from './arguments.js';
import { drawTable } from './draw-table.js';
import { escapeControls, escapeControlsInLines } from './printable.js';
import { callOf, deliver, openSession, textFormat } from './setup.js';
import { terminalWidth } from './standard-output.js';

interface Description {
  readonly columns: readonly { readonly name: string; readonly type: string }[];
  readonly options: Readonly<Record<string, string>>;
  readonly rowCount: number;
}

export async function describe(args: Arguments): Promise<void> {
  if (args.operands.length !== 1) throw wrongCall('tsql describe takes one path.', 'Put a glob in quotes.');
  const format = textFormat(args);
  const session = openSession(args);
  const description = await session.within(callOf(args), (execution) => examine(args, execution));
  const text = format === 'json' ? `${JSON.stringify(description, null, 2)}\n` : await asText(description);
  await deliver(escapeControlsInLines(text), args, session);
}

async function examine(args: Arguments, execution: Execution): Promise<Description> {
  const [path] = args.operands;
  const entry = registeredFiles([path], lowerCaseKeys(args.pairs('option')));
  await execution.tables.openEntry(path, entry);
  await execution.tables.settle(() => true);
  const table = await execution.tables.openEntry(path, entry);
  const scan = { kind: 'scan', table, columns: [], fields: [] } as const;
  return {
    columns: table.fields.map(({ name, type }) => ({ name, type: formatType(type) })),
    options: Object.fromEntries(table.detected ?? []),
    rowCount: await execution.count(() => Promise.resolve({ plan: scan, columns: [] })),
  };
}

async function asText({ columns, options, rowCount }: Description): Promise<string> {
  const facts = [...Object.entries(options), ['rows', String(rowCount)]];
  const width = Math.max(...facts.map(([name]) => name.length));
  const lines = facts.map(
    ([name, value]) => `${name.padEnd(width)}  ${escapeControls(value.trim() ? value : `'${value}'`)}\n`,
  );
  const rows = columns.map(({ name, type }) => [name, type]);
  const table = await drawTable([{ name: 'column' }, { name: 'type' }], rows, terminalWidth());
  return table.text + lines.join('');
}
