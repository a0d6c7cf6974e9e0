/**
 * Binds HAVING. A name is first read as a column of FROM. Where that column turns out to be neither grouped nor
 * aggregated, the name is read again, as an alias of the select list.
 */
import { castModeOf, explicitCast } from '../../coercion/cast.js';
import { atSpan, TsqlError } from '../../errors.js';
import type { Column, Expression } from '../../logical/expression.js';
import { rewriteExpression } from '../../logical/walk-expression.js';
import type * as syntax from '../../sql/syntax.js';
import { BOOLEAN } from '../../types.js';
import { bindExpression } from '../expression/bind.js';
import { firstFound } from '../expression/references.js';
import { isInsideAggregate, type Resolver } from '../expression/site.js';
import { misplacedWindow } from '../expression/window-calls.js';
import { quotePath } from '../suggest.js';
import type { Block } from './block.js';
import type { Grouping } from './grouping.js';

export function bindHaving(node: syntax.Expression, block: Block, grouping: Grouping): Expression {
  const mentions = new Mentions();
  const ungrouped = new Set<syntax.Reference>();
  const resolver: Resolver = (name, clause) => {
    if (isInsideAggregate(clause)) return findInsideAggregate(name, block);
    if (ungrouped.has(name)) return block.findOutput(name) ?? failUngrouped(name);
    return firstFound(
      () => mentions.mark(block.findInput(name), name),
      () => block.findOutput(name),
    );
  };
  const site = { ...block.site('HAVING', resolver), aggregates: block.aggregates };

  let condition = bindExpression(node, site);
  for (const name of mentions.sourcesOf(grouping.ungrouped(condition))) ungrouped.add(name);
  if (ungrouped.size > 0) condition = bindExpression(node, site);
  return atSpan(node.span, () => {
    if (block.readsWindow(condition)) throw misplacedWindow('HAVING');
    // Unlike WHERE, HAVING takes whatever casts to BOOLEAN.
    return explicitCast(condition, BOOLEAN, castModeOf(block.analysis.settings), node.span);
  });
}

/** Traces the columns in a bound expression back to the names that they came from, by giving each mention a copy. */
export class Mentions {
  private readonly sources = new Map<Column, syntax.Reference>();

  mark(expression: Expression | undefined, source: syntax.Reference): Expression | undefined {
    if (!expression) return undefined;
    return rewriteExpression(expression, (part) => {
      if (part.kind !== 'column') return part;
      const copy = { ...part };
      this.sources.set(copy, source);
      return copy;
    });
  }

  sourcesOf(columns: readonly Column[]): syntax.Reference[] {
    return columns.flatMap((column) => this.sources.get(column) ?? []);
  }
}

/** An alias can be aggregated only if it stands for something that exists before grouping. */
export function findInsideAggregate(name: syntax.Reference, block: Block): Expression | undefined {
  const input = block.findInput(name);
  const alias = input ? undefined : block.findOutput(name);
  if (!alias) return input;
  const inlined = block.inlineAliases(alias);
  if (!block.reads(inlined, (id) => !block.input.has(id))) return inlined;
  throw new TsqlError('NESTED_AGGREGATE_FUNCTION', {
    message: `${quotePath(name.name)} is computed after grouping, so it cannot be aggregated.`,
    hint: 'Compute it in a subquery.',
  });
}

export function failUngrouped({ name, span }: syntax.Reference): never {
  throw new TsqlError('UNRESOLVED_COLUMN.WITH_SUGGESTION', {
    message: `The column ${quotePath(name)} no longer exists after grouping.`,
    hint: 'Add it to GROUP BY, or put it in an aggregate function.',
    span,
  });
}
