/** Plans queries over tables that have statistics and no rows. */
import { functionCatalog } from '../../exec/functions/registry.js';
import { analyze } from '../../planner/analyzer/analyze.js';
import { optimize } from '../../planner/optimizer/optimize.js';
import { readSettings } from '../../planner/settings.js';
import { parseSchema, parseStatements } from '../../planner/sql/parse.js';
import type { Table } from '../../planner/table.js';

/** Columns that `distinct` leaves out have no statistics. */
export function table(name: string, rows: number, schema: string, distinct: Record<string, number> = {}): Table {
  const fields = parseSchema(schema);
  return { name, fields, statistics: { rows, column: (field) => ({ distinct: distinct[fields[field].name] }) } };
}

const SHOP = [
  table('sales', 1e6, 'buyer INT, item INT, shop INT, amount INT', { buyer: 5e4, item: 1e3, shop: 20, amount: 100 }),
  table('buyers', 5e4, 'bid INT, age INT, town STRING', { bid: 5e4, age: 80, town: 500 }),
  table('items', 1e3, 'iid INT, price INT, label STRING, tags ARRAY<STRING>', { iid: 1e3, price: 200, label: 1e3 }),
  table('shops', 20, 'sid INT, city STRING', { sid: 20, city: 10 }),
];

export async function analyzedPlanOf(sql: string, tables: readonly Table[]) {
  const catalog = {
    findView: () => undefined,
    openTable: async (source) => tables.find(({ name }) => name === source.name[0]),
    names: () => tables.map(({ name }) => name),
  };
  const [{ query }] = parseStatements(sql);
  const environment = { catalog, functions: functionCatalog, settings: readSettings(), startedAt: 0n, warn() {} };
  return (await analyze(query, environment)).plan;
}

export async function planOf(sql: string, { tables = SHOP, conf = {} } = {}) {
  const settings = readSettings({ 'spark.sql.planChangeValidation': 'true', ...conf });
  const warnings: string[] = [];
  const warn = (message: string) => void warnings.push(message);
  return { ...optimize(await analyzedPlanOf(sql, tables), { functions: functionCatalog, settings, warn }), warnings };
}
