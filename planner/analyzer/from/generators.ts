/** Binds functions that make rows, such as `explode`, for SELECT, FROM and LATERAL VIEW. */
import { atSpan, internalError, TsqlError } from '../../errors.js';
import { newColumn } from '../../logical/expression.js';
import type { Generate } from '../../logical/plan.js';
import type * as syntax from '../../sql/syntax.js';
import type { Analysis } from '../analysis.js';
import { applyFunction, findFunction, plainCall } from '../expression/calls.js';
import type { Site } from '../expression/site.js';
import { oneRow, type Relation, requireAliasCount } from '../relation.js';
import { Scope } from '../scope.js';
import { bindFrom, type FromClause } from './from.js';

export type Generator = Pick<Generate, 'source' | 'columns' | 'outer'>;

export function isGeneratorCall(node: syntax.Expression, { environment }: Analysis): boolean {
  return node.kind === 'call' && environment.functions.find(node.name)?.kind === 'generator';
}

export function bindGenerator(node: syntax.Call, site: Site, names?: readonly string[]): Generator {
  return atSpan(node.span, () => {
    const signature = findFunction(node.name, site.context.analysis);
    if (signature.kind !== 'generator') throw notGenerator();
    const source = applyFunction(signature, plainCall(node), site);
    const row = source.type.kind === 'array' && source.type.element;
    if (!row || row.kind !== 'struct') throw internalError(`${node.name} did not give an array of structs.`);
    if (names) requireAliasCount(names, row.fields.length, 'UDTF_ALIAS_NUMBER_MISMATCH');
    const columns = row.fields.map(({ name, type }, i) => newColumn(names?.[i] ?? name, type));
    return { source, columns, outer: node.name.endsWith('_outer') };
  });
}

export function bindLateralView(node: syntax.LateralView, from: FromClause): Relation {
  const { plan: input, scope } = node.input ? bindFrom(node.input, from) : oneRow();
  if (node.generator.kind !== 'call') throw notGenerator();
  const generator = bindGenerator(node.generator, { context: from.context, clause: 'FROM', scope }, node.alias.columns);
  return {
    plan: { kind: 'generate', ...generator, input, outer: generator.outer || node.outer },
    scope: scope.concat(Scope.of(generator.columns, [node.alias.name])),
  };
}

function notGenerator(): TsqlError {
  return new TsqlError('UNSUPPORTED_GENERATOR.NOT_GENERATOR', {
    message: 'LATERAL VIEW needs a function that makes rows, such as explode.',
  });
}
