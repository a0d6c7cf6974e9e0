/** Operators in Spark's words. */
import { isTrue, type Expression } from '../logical/expression.js';
import { formatExpression, formatItem, formatSortKey } from '../logical/format.js';
import type { JoinType } from '../logical/plan.js';
import type { Accumulator, Distribution, Join, Lookup, Operator, Scan } from './plan.js';

interface Description {
  readonly name: string;
  readonly detail: string;
}

const JOIN_TYPES: Record<JoinType, string> = {
  inner: 'Inner',
  left: 'LeftOuter',
  right: 'RightOuter',
  full: 'FullOuter',
  semi: 'LeftSemi',
  anti: 'LeftAnti',
  rightSemi: 'RightSemi',
  rightAnti: 'RightAnti',
  single: 'LeftSingle',
  mark: 'Existence',
};

const listOf = (parts: readonly string[]): string => `[${parts.join(', ')}]`;
const expressions = (parts: readonly Expression[]): string => listOf(parts.map(formatExpression));
const labelled = (label: string, parts: readonly string[]): string =>
  parts.length > 0 ? ` ${label} ${listOf(parts)}` : '';

export function describe(operator: Operator): Description {
  const named = (name: string, detail = ''): Description => ({ name, detail: detail.trim() });
  switch (operator.kind) {
    case 'scan':
      return named('Scan', describeScan(operator));
    case 'values':
      return named('LocalTableScan', expressions(operator.columns));
    case 'range':
      return named('Range', `from ${operator.start} step ${operator.step}`);
    case 'exchange':
      return named('Exchange', `${describeDistribution(operator.distribution)} from Stage ${operator.stage}`);
    case 'union':
      return named('Union');
    case 'project':
      return named(
        'Project',
        listOf(operator.columns.map((column, i) => formatItem({ column, expression: operator.expressions[i] }))),
      );
    case 'filter':
      return named('Filter', formatExpression(operator.condition));
    case 'expand':
      return named('Expand', listOf(operator.projections.map(expressions)));
    case 'generate':
      return named('Generate', `${operator.outer ? 'outer ' : ''}${formatExpression(operator.source)}`);
    case 'join':
      return named(joinName(operator), describeJoin(operator));
    case 'aggregate': {
      const keys = labelled('keys', operator.groups.map(formatExpression));
      return named(
        'HashAggregate',
        operator.phase + keys + labelled('functions', operator.accumulators.map(describeAccumulator)),
      );
    }
    case 'sort':
      return named('Sort', listOf(operator.keys.map(formatSortKey)));
    case 'topN':
      return named('TakeOrdered', `${operator.limit} by ${listOf(operator.keys.map(formatSortKey))}`);
    case 'limit':
      return named(
        'Limit',
        `${operator.limit === Infinity ? 'all' : operator.limit}${operator.offset ? ` offset ${operator.offset}` : ''}`,
      );
    case 'window': {
      const partition = labelled('partition', operator.partitionBy.map(formatExpression));
      return named(
        'Window',
        listOf(operator.functions.map(formatItem)) + partition + labelled('order', operator.orderBy.map(formatSortKey)),
      );
    }
  }
}

export function describeDistribution(distribution: Distribution): string {
  switch (distribution.kind) {
    case 'broadcast':
      return 'broadcast';
    case 'single':
      return 'SinglePartition';
    case 'hash':
      return `hashpartitioning(${[...distribution.keys.map(formatExpression), distribution.partitions].join(', ')})`;
    case 'range':
      return `rangepartitioning(${[...distribution.keys.map(formatSortKey), distribution.partitions].join(', ')})`;
  }
}

function describeScan({ name, columns, filters, runtimeFilters }: Scan): string {
  const fromJoins = runtimeFilters.map(({ column, key, stage }) => `${column.name} IN ${key.name} of Stage ${stage}`);
  return `${name} ${expressions(columns)}${labelled('filters', filters.map(formatExpression))}${labelled('runtime filters', fromJoins)}`;
}

function describeAccumulator({ operation, args, filter, call }: Accumulator): string {
  const name = operation === 'call' ? call?.name : operation;
  const text = `${name}(${call?.distinct ? 'DISTINCT ' : ''}${args.map(formatExpression).join(', ')})`;
  return filter ? `${text} FILTER ${formatExpression(filter)}` : text;
}

function joinName({ strategy, lookups, nearest }: Join): string {
  const prefix = strategy === 'broadcast' ? 'Broadcast' : 'Shuffled';
  if (nearest) return `${prefix}AsOfJoin`;
  if (lookups.some((lookup) => lookup.keys.length > 0)) return `${prefix}HashJoin`;
  return lookups.some((lookup) => lookup.bounds.length > 0) ? `${prefix}RangeJoin` : `${prefix}NestedLoopJoin`;
}

function describeJoin({ type, buildSide, lookups }: Join): string {
  const known = lookups.filter((lookup) => !lookup.unknown);
  const conditions = known.map(describeLookup).join(' OR ');
  const kind = type === 'inner' && conditions === '' ? 'Cross' : JOIN_TYPES[type];
  const parts = [
    kind,
    buildSide === 'left' ? 'BuildLeft' : 'BuildRight',
    known.length < lookups.length && 'null-aware',
    conditions,
  ];
  return parts.filter(Boolean).join(', ');
}

function describeLookup({ keys, bounds, probeFilter, buildFilter, residual }: Lookup): string {
  const conditions = [probeFilter, buildFilter, residual].filter((condition) => !isTrue(condition));
  return [
    labelled(
      'keys',
      keys.map(({ probe, build, nullSafe }) => `${probe.name} ${nullSafe ? '<=>' : '='} ${build.name}`),
    ),
    labelled(
      'range',
      bounds.map(({ build, operator, probe }) => `${build.name} ${operator} ${probe.name}`),
    ),
    labelled('where', conditions.map(formatExpression)),
  ]
    .join('')
    .trim();
}
