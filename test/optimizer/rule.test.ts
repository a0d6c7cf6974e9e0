import { expect, test } from 'vitest';
import { functionCatalog } from '../../exec/functions/registry.js';
import { createBindContext } from '../../planner/coercion/bind-context.js';
import { filter, select } from '../../planner/logical/build.js';
import { newColumn } from '../../planner/logical/expression.js';
import { RuleRunner } from '../../planner/optimizer/rule.js';
import { readSettings } from '../../planner/settings.js';
import { BOOLEAN } from '../../planner/types.js';

const rows = { kind: 'values', columns: [newColumn('flag', BOOLEAN)], rows: [[true]] };

function run(rewrite, { validation }) {
  const settings = readSettings({ 'spark.sql.planChangeValidation': String(validation) });
  const batch = { name: 'trial', strategy: 'fixedPoint', rules: [{ name: 'culprit', rewrite }] };
  return new RuleRunner(createBindContext(functionCatalog, settings)).run(rows, batch);
}

test.each([
  [(plan) => select(plan, []), 'The rule culprit made a plan that has other output columns'],
  [(plan) => filter(plan, [newColumn('stray', BOOLEAN)]), 'The rule culprit made a plan that reads column'],
  [(plan) => ({ ...plan }), 'The rules of the batch trial reach no fixed point'],
])('validation names what broke the plan (%#)', (rewrite, message) => {
  expect(() => run(rewrite, { validation: true })).toThrow(message);
});

test('without validation, rules that never settle are stopped, and the plan is kept', () => {
  expect(run((plan) => ({ ...plan }), { validation: false })).toEqual(rows);
});
