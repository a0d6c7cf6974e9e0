/** Which of a table's old partitions outlive an INSERT OVERWRITE. */
import { isUnwritten, partitionValues } from '../../exec/formats/files/partition-names.js';
import { fieldFinder } from '../../exec/formats/files/unify.js';
import { StoredRows } from '../../exec/formats/memory/stored-rows.js';
import { memoryTable } from '../../exec/formats/memory/table.js';
import { valueCaster } from '../../exec/functions/values/cast.js';
import { and, newColumn, type Expression, type Literal } from '../../planner/logical/expression.js';
import type { Plan, Scan } from '../../planner/logical/plan.js';
import { STRING } from '../../planner/types.js';
import type { MemoryEntry } from '../catalog/entry.js';
import type { Execution } from '../execution.js';
import type { FolderOutput } from '../output.js';

export interface Overwrite {
  /** Only partitions with these values are replaced. */
  readonly fixed: ReadonlyMap<string, Literal>;
  /** Only partitions that get new rows are replaced. */
  readonly isDynamic: boolean;
}

export function keptFolders({ fixed, isDynamic }: Overwrite, { settings }: Execution): FolderOutput['keeps'] {
  if (isDynamic) return isUnwritten;
  if (fixed.size === 0) return undefined;
  return (partition) => {
    const values = partitionValues(partition.split('/'));
    return [...fixed].some(([name, { type, value }]) => {
      const text = values.find(({ column }) => column.toLowerCase() === name.toLowerCase())?.text;
      if (text === undefined) return true;
      const old = text === null ? null : valueCaster(STRING, type, { mode: 'try', timeZone: settings.timeZone })(text);
      return old !== (value === '' ? null : value);
    });
  };
}

export async function keptRows(
  { rows, partitionBy }: MemoryEntry,
  { fixed, isDynamic, added }: Overwrite & { readonly added: StoredRows },
  execution: Execution,
): Promise<StoredRows> {
  if (!isDynamic && fixed.size === 0) return new StoredRows(rows.fields);
  const context = execution.binding;
  const [old, fresh] = [scanOf(rows), scanOf(added)];
  const find = fieldFinder(rows.fields);
  const isSame = (name: string, other: Expression): Expression => context.call('<=>', old.columns[find(name)], other);
  const condition = and(
    isDynamic
      ? partitionBy.map((name) => isSame(name, fresh.columns[find(name)]))
      : Array.from(fixed, ([name, value]) => isSame(name, value)),
  );
  const plan: Plan = isDynamic
    ? { kind: 'join', type: 'anti', left: old, right: fresh, condition }
    : { kind: 'filter', input: old, condition: context.call('not', condition) };
  return execution.collect(() => Promise.resolve({ plan, columns: old.columns }));
}

function scanOf(rows: StoredRows): Scan {
  const columns = rows.fields.map(({ name, type }) => newColumn(name, type));
  return { kind: 'scan', table: memoryTable('rows', rows), columns, fields: columns.map((_, i) => i) };
}
