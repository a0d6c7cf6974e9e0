/**
 * `input_file_name()` reads a hidden field of the scan below it, through any views and subqueries. Binding leaves a
 * marker, and a last pass over the plan carries the field up to where each marker stands.
 */
import { TsqlError } from '../errors.js';
import { extend, named } from '../logical/build.js';
import { type Column, type Expression, literal, newColumn } from '../logical/expression.js';
import { outputOf, passThrough, type Plan, type Union } from '../logical/plan.js';
import { rewriteExpression, someExpression } from '../logical/walk-expression.js';
import { expressionsOf, inputsOf, mapExpressions, mapInputs, rewritePlan } from '../logical/walk-plan.js';
import { STRING } from '../types.js';
import { project } from './relation.js';

export const FILE_NAME_FUNCTION = 'input_file_name';

/** A column, so that nothing takes it for a constant. No other column has its id. */
export const FILE_NAME: Column = { kind: 'column', id: 0, name: `${FILE_NAME_FUNCTION}()`, type: STRING };

const NO_FILE = literal('', STRING);

/** A plan that also outputs its rows' file name, as its last column. */
interface Exposed {
  readonly plan: Plan;
  readonly column: Column;
}

export function resolveFileNames(root: Plan): Plan {
  return rewritePlan(root, (original) => {
    const plan = rewriteParts(original, (part) =>
      part.kind === 'subquery' ? { ...part, plan: resolveFileNames(part.plan) } : part,
    );
    if (!expressionsOf(plan).some((expression) => someExpression(expression, isMarker))) return plan;
    const exposed = exposeInputs(plan);
    const resolved = rewriteParts(exposed?.plan ?? plan, (part) =>
      isMarker(part) ? (exposed?.column ?? NO_FILE) : part,
    );
    return project(resolved, outputOf(plan).map(passThrough));
  });
}

function isMarker(node: Expression): boolean {
  return node.kind === 'column' && node.id === FILE_NAME.id;
}

function rewriteParts(plan: Plan, rewrite: (part: Expression) => Expression): Plan {
  return mapExpressions(plan, (expression) => rewriteExpression(expression, rewrite));
}

function expose(plan: Plan): Exposed | undefined {
  switch (plan.kind) {
    case 'scan': {
      const hidden = plan.table.hiddenFields?.findIndex((field) => field.name === FILE_NAME_FUNCTION) ?? -1;
      if (hidden < 0) return undefined;
      const column = newColumn(FILE_NAME.name, STRING);
      const fields = [...plan.fields, plan.table.fields.length + hidden];
      return { plan: { ...plan, columns: [...plan.columns, column], fields }, column };
    }
    case 'project': {
      const input = expose(plan.input);
      return (
        input && { ...input, plan: { ...plan, input: input.plan, items: [...plan.items, passThrough(input.column)] } }
      );
    }
    case 'shared':
      return expose(plan.input);
    case 'union':
      return exposeUnion(plan);
    case 'aggregate':
    case 'expand':
    case 'recursion':
      return undefined;
    default: {
      const exposed = exposeInputs(plan);
      if (!exposed || !outputOf(exposed.plan).includes(exposed.column)) return undefined;
      return { ...exposed, plan: project(exposed.plan, [...outputOf(plan), exposed.column].map(passThrough)) };
    }
  }
}

function exposeInputs(plan: Plan): Exposed | undefined {
  const found = inputsOf(plan).flatMap((input) => {
    const exposed = expose(input);
    return exposed ? [{ input, exposed }] : [];
  });
  if (found.length === 0) return undefined;
  if (found.length > 1) {
    throw new TsqlError('MULTI_SOURCES_UNSUPPORTED_FOR_EXPRESSION', {
      message: 'input_file_name() is ambiguous above a join of two files.',
      hint: 'Select it in a subquery on one side.',
    });
  }
  const [{ input, exposed }] = found;
  return { ...exposed, plan: mapInputs(plan, (old) => (old === input ? exposed.plan : old)) };
}

function exposeUnion(plan: Union): Exposed {
  const inputs = plan.inputs.map((input) => expose(input)?.plan ?? extend(input, [named(NO_FILE, FILE_NAME.name)]));
  const column = newColumn(FILE_NAME.name, STRING);
  return { plan: { ...plan, inputs, columns: [...plan.columns, column] }, column };
}
