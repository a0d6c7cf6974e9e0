/** As in Spark, a view keeps the columns and the settings of its CREATE, whatever has changed since. */
import { quoteName, TsqlError } from '../../errors.js';
import { named } from '../../logical/build.js';
import type { Expression } from '../../logical/expression.js';
import { columnsOf, type Plan } from '../../logical/plan.js';
import { rewriteExpression } from '../../logical/walk-expression.js';
import { mapExpressions, rewritePlan } from '../../logical/walk-plan.js';
import type { Semantics } from '../../settings.js';
import { semanticsKey } from '../../switches.js';
import type { Analysis } from '../analysis.js';
import type { View } from '../catalog.js';
import { bindQuery } from '../query/query.js';
import { project, type Relation, renameColumns } from '../relation.js';
import { Scope } from '../scope.js';

export function bindView(view: View, reader: Analysis): Relation {
  const analysis = reader.inside(view);
  const relation = renameColumns(originalColumns(bindQuery(view.query, { analysis }), view), view.columnAliases);
  if (semanticsKey(analysis.settings) === semanticsKey(reader.settings)) return relation;
  const { ansi, timeZone, conf } = analysis.settings;
  return { ...relation, plan: under({ ansi, timeZone, conf }, relation.plan) };
}

function originalColumns(relation: Relation, { columnNames }: View): Relation {
  const { plan, scope } = relation;
  if (!columnNames || JSON.stringify(columnNames) === JSON.stringify(scope.visible.map(({ name }) => name)))
    return relation;
  const items = columnNames.map((name) => {
    const matches = scope.named(name);
    if (matches.length === 1) return named(matches[0].column, name);
    throw new TsqlError('INCOMPATIBLE_VIEW_SCHEMA_CHANGE', {
      message: `A view was made with the column ${quoteName(name)}, and its query now gives ${matches.length} of that name.`,
      hint: 'Create the view again.',
    });
  });
  return { plan: project(plan, items), scope: Scope.of(columnsOf(items)) };
}

/** What a view inside this one has already marked keeps its own. */
function under(semantics: Semantics, plan: Plan): Plan {
  const mark = (node: Expression): Expression => {
    if (node.kind === 'subquery') return { ...node, plan: under(semantics, node.plan) };
    return (node.kind === 'call' || node.kind === 'cast') && !node.semantics ? { ...node, semantics } : node;
  };
  return rewritePlan(plan, (node) => mapExpressions(node, (expression) => rewriteExpression(expression, mark)));
}
