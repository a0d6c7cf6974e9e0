/** The functions of PostgreSQL that are translated. A Spark function of the same name is never assumed to agree. */
import { notImplemented, type Span } from '../../../planner/errors.js';
import type { Call, Expression } from '../../../planner/sql/syntax.js';
import { BIGINT, DOUBLE, VOID } from '../../../planner/types.js';
import { call, int, internal, literal, text } from './nodes.js';

export type Clauses = Pick<Call, 'distinct' | 'filter' | 'withinGroup' | 'over'>;
type Lower = (args: readonly Expression[], clauses: Clauses) => Expression;

interface Translation {
  /** How many arguments it takes. */
  readonly least: number;
  readonly most: number;
  readonly takesClauses?: boolean;
  readonly lower: Lower;
}

type Entry = readonly [names: string, least: number, most: number, lowering: (name: string) => Lower];

const asInSpark = (name: string): Lower => {
  return (args, clauses) => ({ ...call(name), args, ...clauses });
};
const asInternal = (name: string): Lower => asInSpark(internal(name).name);
const renamed = (name: string) => (): Lower => asInSpark(name);
const written = (lower: Lower) => (): Lower => lower;

const shown = (arg: Expression): Expression => internal('concat', arg);

const SCALARS: readonly Entry[] = [
  ['now pi', 0, 0, asInSpark],
  ['random', 0, 0, renamed('rand')],
  ['coalesce greatest least', 1, Infinity, asInternal],
  ['nullif', 2, 2, widenedBy(1)],

  ['abs sin cos tan atan cbrt degrees radians', 1, 1, asInSpark],
  ['atan2', 2, 2, asInSpark],
  ['ceil floor sign sqrt exp ln log10', 1, 1, asInternal],
  ['round trunc log', 1, 2, asInternal],
  ['ceiling', 1, 1, () => asInternal('ceil')],
  ['power pow', 2, 2, () => asInternal('power')],
  ['mod', 2, 2, () => asInternal('%')],

  ['lower upper length char_length character_length octet_length reverse ascii md5', 1, 1, asInSpark],
  ['initcap chr', 1, 1, asInternal],
  ['repeat', 2, 2, asInSpark],
  ['left right', 2, 2, asInternal],
  ['replace translate split_part', 3, 3, asInSpark],
  ['lpad rpad', 2, 3, asInSpark],
  ['substring substr', 2, 3, () => asInternal('substring')],
  ['strpos position', 2, 2, renamed('instr')],
  ['starts_with', 2, 2, renamed('startswith')],
  ['btrim trim', 1, 2, renamed('btrim')],
  ['ltrim rtrim', 1, 2, (name) => (args) => call(name, ...args.toReversed())],
  ['concat', 1, Infinity, written((args) => ({ ...call('concat_ws'), args: [text(''), ...args.map(shown)] }))],
  ['concat_ws', 2, Infinity, written((args) => ({ ...call('concat_ws'), args: args.map(shown) }))],
  ['regexp_replace', 3, 4, asInternal],

  ['extract date_trunc to_char to_date', 2, 2, asInternal],
  ['date_part', 2, 2, written((args) => ({ kind: 'cast', input: internal('extract', ...args), type: DOUBLE }))],
  ['make_date', 3, 3, asInSpark],
  ['to_timestamp', 1, 1, renamed('timestamp_seconds')],

  ['cardinality', 1, 1, asInSpark],
  ['array_length', 2, 2, written(arrayLength)],
  ['array_to_string', 2, 2, written(([array, separator]) => internal('array_to_string', array, separator))],
];

const AGGREGATES: readonly Entry[] = [
  ['count min max bool_and bool_or every bit_and bit_or', 1, 1, asInSpark],
  ['stddev stddev_samp stddev_pop variance var_samp var_pop percentile_cont', 1, 1, asInSpark],
  ['covar_pop covar_samp corr', 2, 2, asInSpark],
  ['sum', 1, 1, written(sum)],
  ['avg', 1, 1, written((args, clauses) => internal('avg', sum(args, clauses), asInSpark('count')(args, clauses)))],
  ['string_agg', 2, 2, renamed('listagg')],
  ['array_agg', 1, 1, asInternal],

  ['row_number rank dense_rank', 0, 0, asBigint],
  ['percent_rank cume_dist', 0, 0, asInSpark],
  ['ntile first_value last_value', 1, 1, asInSpark],
  ['nth_value', 2, 2, asInSpark],
  ['lag lead', 1, 3, widenedBy(2)],
];

function sum([input]: readonly Expression[], clauses: Clauses): Expression {
  return { ...call('sum', internal('sum', input)), ...clauses };
}

/** The first argument takes a type that also holds the one at `position`. */
function widenedBy(position: number): (name: string) => Lower {
  return (name) => (args, clauses) =>
    asInSpark(name)(args[position] ? args.with(0, internal('widened', args[0], args[position])) : args, clauses);
}

function asBigint(name: string): Lower {
  return (args, clauses) => ({ kind: 'cast', input: asInSpark(name)(args, clauses), type: BIGINT });
}

/** An empty array has no dimensions, and any other has one. */
function arrayLength([array, dimension]: readonly Expression[]): Expression {
  const length = call('nullif', call('cardinality', array), int(0));
  return call('if', { kind: 'binary', operator: '=', left: dimension, right: int(1) }, length, literal(null, VOID));
}

export function functionNamed(name: string, span: Span): Translation {
  const isNamed = ([names]: Entry): boolean => names.split(' ').includes(name);
  const entry = SCALARS.find(isNamed) ?? AGGREGATES.find(isNamed);
  if (!entry) throw notImplemented(`PostgreSQL's function ${name}`, span);
  const [, least, most, lowering] = entry;
  return { least, most, takesClauses: AGGREGATES.includes(entry), lower: lowering(name) };
}
