/** Binds the items of SELECT. An item may use the alias of an earlier one, where FROM has no such column. */
import { atSpan, quoteName, TsqlError } from '../../errors.js';
import { columnFor, type Expression } from '../../logical/expression.js';
import type * as syntax from '../../sql/syntax.js';
import { bindExpression } from '../expression/bind.js';
import { ColumnNamer } from '../expression/column-names.js';
import { fieldsOf } from '../expression/nested.js';
import { matchReference } from '../expression/references.js';
import { type Clause, isInsideAggregate, type Site } from '../expression/site.js';
import { expandStar } from '../expression/star.js';
import { bindGenerator, isGeneratorCall } from '../from/generators.js';
import { type Block, type Output, standIn } from './block.js';

type Aliases = Map<string, Output[]>;

export function bindSelectList(items: readonly syntax.SelectItem[], block: Block): void {
  const aliases: Aliases = new Map();
  const site: Site = {
    ...block.site('SELECT', (node, clause) => block.findInput(node) ?? findAlias(node, clause, aliases, block)),
    aggregates: block.aggregates,
    windows: block.windows,
  };
  for (const item of items) {
    for (const output of atSpan(item.span, () => bindItem(item, site, block))) {
      block.addOutput(output);
      if (item.alias === undefined && !item.aliases) continue;
      const key = output.name.toLowerCase();
      if (!aliases.get(key)?.push(output)) aliases.set(key, [output]);
    }
  }
}

function bindItem(item: syntax.SelectItem, site: Site, block: Block): Output[] {
  const { expression: node, alias, aliases } = item;
  const output = (name: string, expression: Expression, qualifier?: syntax.Name): Output => {
    const isPassedOn = expression.kind === 'column' && block.input.has(expression.id);
    return {
      name,
      expression,
      item,
      column: columnFor(expression, name),
      qualifier: isPassedOn ? qualifier : undefined,
    };
  };

  if (node.kind === 'call' && isGeneratorCall(node, block.analysis)) {
    const generator = bindGenerator(node, site, aliases ?? (alias === undefined ? undefined : [alias]));
    block.generators.push(generator);
    return generator.columns.map((column) => output(column.name, column));
  }
  if (aliases) {
    throw new TsqlError('MULTI_ALIAS_WITHOUT_GENERATOR', {
      message: 'Only a function that makes rows, such as posexplode, takes a list of aliases.',
    });
  }
  if (node.kind === 'star' && alias === undefined) {
    return expandStar(node, site).map(({ name, expression, qualifier }) => output(name, expression, qualifier));
  }
  const expression = bindExpression(node, site);
  if (alias !== undefined) return [output(alias, expression)];
  const qualifier =
    node.kind === 'reference' ? matchReference(node, block.input, block.analysis)?.named.qualifier : undefined;
  return [output(new ColumnNamer(block.analysis, block.windows).nameOf(node), expression, qualifier)];
}

function findAlias(node: syntax.Reference, clause: Clause, aliases: Aliases, block: Block): Expression | undefined {
  const [name, ...fields] = node.name;
  const matches = aliases.get(name.toLowerCase());
  if (!matches || node.skipsAliases || clause === 'a subquery') return undefined;
  if (matches.length > 1) {
    const message = `${matches.length} earlier items have the alias ${quoteName(name)}.`;
    throw new TsqlError('AMBIGUOUS_LATERAL_COLUMN_ALIAS', { message });
  }
  if (clause !== 'SELECT') {
    throw new TsqlError(
      `UNSUPPORTED_FEATURE.LATERAL_COLUMN_ALIAS_IN_${isInsideAggregate(clause) ? 'AGGREGATE_FUNC' : 'WINDOW'}`,
      {
        message: `The alias ${quoteName(name)} cannot be used inside ${clause} of the same SELECT.`,
        hint: 'Repeat its expression, or define it in a subquery.',
      },
    );
  }
  const [match] = matches;
  const label = isGeneratorCall(match.item.expression, block.analysis) ? name : `lateralAliasReference(${name})`;
  block.analysis.labels.set(node, [label, ...fields].join('.'));
  return fieldsOf(standIn(match), fields, block.analysis);
}
