/** `Sql`. Beam runs Calcite's SQL and tsql runs Spark's, so a query that they would answer differently is warned of. */
import { TsqlError } from '../../../planner/errors.js';
import type { Expression } from '../../../planner/logical/expression.js';
import type { Plan } from '../../../planner/logical/plan.js';
import { operandsOf } from '../../../planner/logical/walk-expression.js';
import { expressionsOf, inputsOf } from '../../../planner/logical/walk-plan.js';
import { isInteger } from '../../../planner/types.js';
import type { DataFrame } from '../../dataframe/dataframe.js';
import type { Engine } from '../../engine.js';
import { emptyFrame, fieldsOf, namesOf } from '../columns.js';
import type { Context } from '../model.js';
import { at, type Origin } from '../origin.js';
import { numberRepeats } from './columns.js';
import type { Setting } from './setting.js';
import type { Joiner } from './transform.js';

export interface SqlUse {
  readonly text: string;
  readonly origin: Origin;
  readonly tables: ReadonlyMap<string, DataFrame>;
  readonly build: (tables: ReadonlyMap<string, DataFrame>, engine: Engine) => DataFrame;
}

export function sql(config: Setting): Joiner {
  const query = config.withKeys(['query']).required('query');
  const text = query.text();
  return {
    kind: 'joiner',
    async apply(inputs, context) {
      const tables = new Map(inputs);
      if (inputs.size === 1) tables.set('PCOLLECTION', [...inputs.values()][0]);
      const build: SqlUse['build'] = (given, engine) => engine.frame(text, { tables: given });
      const names = await checkSql({ text, origin: query.origin, tables, build }, context);
      return build(tables, context.engine).toDF(numberRepeats(names));
    },
  };
}

/** Checks what `build` makes of some SQL, and gives the names of its columns. */
export function checkSql(use: SqlUse, context: Context): Promise<string[]> {
  const { text, origin, tables, build } = use;
  const { engine, local, warn } = context;
  return at(origin, async () => {
    const { plan, columns } = await build(tables, engine).analyzed();
    for (const node of engine === local ? nodesOf(plan) : await nodesOfLocalPlan(use, local)) {
      const span = 'span' in node ? node.span : undefined;
      const difference = span?.text === text && differenceIn(node);
      if (difference) warn(`${text.slice(span.start, span.end)} ${difference} (${origin.file}, line ${origin.line})`);
    }
    return namesOf(columns);
  });
}

/** Spark does not show its plan, so the SQL is analyzed here too, unless it has something that only Spark knows. */
async function nodesOfLocalPlan({ tables, build }: SqlUse, engine: Engine): Promise<Iterable<Expression>> {
  const standIns = new Map<string, DataFrame>();
  for (const [name, frame] of tables) standIns.set(name, emptyFrame(await fieldsOf(frame), { engine }));
  try {
    return nodesOf((await build(standIns, engine).analyzed()).plan);
  } catch (error) {
    if (error instanceof TsqlError) return [];
    throw error;
  }
}

function differenceIn(node: Expression): string | undefined {
  if (node.kind !== 'call' && node.kind !== 'aggregate') return undefined;
  const ofIntegers = node.args.every((arg) => isInteger(beforeCoercion(arg).type));
  if (node.name === '/' && ofIntegers) return 'keeps its fraction, which Beam would drop. To drop it, use DIV.';
  if (node.name === 'avg' && ofIntegers) return 'keeps its fraction, which Beam would drop.';
  const isSubscript = node.name === '[]' && node.args[0].type.kind === 'array';
  return isSubscript ? 'counts from 0, and Beam would count from 1. To count from 1, use element_at.' : undefined;
}

/** A cast that the user wrote has a span. */
function beforeCoercion(node: Expression): Expression {
  return node.kind === 'cast' && !node.span ? node.input : node;
}

function* nodesOf(plan: Plan): Iterable<Expression> {
  for (const input of inputsOf(plan)) yield* nodesOf(input);
  const pending = expressionsOf(plan);
  for (const node of pending) {
    yield node;
    for (const operand of operandsOf(node)) pending.push(operand);
    if (node.kind === 'subquery') yield* nodesOf(node.plan);
  }
}
