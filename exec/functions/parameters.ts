/**
 * The parameters that a function can declare, imported as `t`. Each says which SQL types it accepts, and so which
 * TypeScript type the implementation receives: `t.optional(t.nullable(t.int))` arrives as `number | null | undefined`.
 */
import { canCastImplicitly } from '../../planner/coercion/cast-rules.js';
import { commonType, commonTypeKeepingStrings, type Mode } from '../../planner/coercion/common-type.js';
import { asDecimalType } from '../../planner/coercion/decimal-types.js';
import { isOrderable, typeName } from '../../planner/coercion/type-classes.js';
import * as types from '../../planner/types.js';
import type { ArrayType, DataType, MapType, StructType, Value } from '../../planner/types.js';

export interface Parameter<V = unknown, D extends DataType = DataType> {
  /** For messages and the function reference. */
  readonly label: string;
  /** The type that an argument is cast to, if it is accepted. */
  accept(type: DataType, context: AcceptContext): D | undefined;
  readonly sharing?: Sharing;
  readonly arity?: 'optional' | 'rest';
  readonly fallback?: Value;
  readonly nullable?: boolean;
  readonly constant?: boolean;
  readonly lambda?: LambdaShape;
  /** Never set: it carries the TypeScript type. */
  readonly received?: V;
}

export interface AcceptContext extends Mode {
  /** The one type in which the `common` and `alike` parts of the arguments meet. */
  readonly shared: DataType;
}

interface Sharing {
  partOf(type: DataType): DataType;
  readonly meet: typeof commonType;
}

/** A parameter of one type, which can therefore also name a result. */
export interface Fixed<V, D extends DataType = DataType> extends Parameter<V, D> {
  readonly type: D;
}

export type Present = NonNullable<Value>;

/** A type that arguments are cast to implicitly. */
export function fixed<V = Present, D extends DataType = DataType>(type: D): Fixed<V, D> {
  return {
    type,
    get label() {
      return typeName(type);
    },
    accept: (given, mode) => (canCastImplicitly(given, type, mode) ? type : undefined),
  };
}

/** A group of types. Arguments keep their own type, and a bare NULL takes `typeOfNull`. */
export function group<V = Present, D extends DataType = DataType>(
  label: string,
  includes: (type: DataType) => boolean,
  typeOfNull: D,
): Parameter<V, D> {
  return {
    label,
    accept: (given) => (given.kind === 'void' ? typeOfNull : includes(given) ? (given as D) : undefined),
  };
}

export const boolean = fixed<boolean>(types.BOOLEAN);
export const tinyint = fixed<number>(types.TINYINT);
export const smallint = fixed<number>(types.SMALLINT);
export const int = fixed<number>(types.INT);
export const bigint = fixed<bigint>(types.BIGINT);
export const float = fixed<number>(types.FLOAT);
export const double = fixed<number>(types.DOUBLE);
export const string = fixed<string>(types.STRING);
export const binary = fixed<Uint8Array>(types.BINARY);
export const date = fixed<number>(types.DATE);
export const timestamp = fixed<bigint>(types.TIMESTAMP);
export const timestampNtz = fixed<bigint>(types.TIMESTAMP_NTZ);
export const calendarInterval = fixed<readonly [months: number, days: number, micros: bigint]>(types.CALENDAR_INTERVAL);

export const yearMonthInterval: Fixed<number, types.YearMonthIntervalType> = {
  ...group('YEAR-MONTH INTERVAL', ({ kind }) => kind === 'yearMonthInterval', types.YEAR_MONTH_INTERVAL),
  type: types.YEAR_MONTH_INTERVAL,
};

export const dayTimeInterval: Fixed<bigint, types.DayTimeIntervalType> = {
  ...group('DAY-TIME INTERVAL', ({ kind }) => kind === 'dayTimeInterval', types.DAY_TIME_INTERVAL),
  type: types.DAY_TIME_INTERVAL,
};

export const any = group('any', () => true, types.VOID);
export const orderable = group('orderable', isOrderable, types.VOID);
export const integral = group<number | bigint>('integer', types.isInteger, types.INT);

/** An INT or a smaller integer, as an INT. Nothing is narrowed to fit. */
export const smallInteger: Parameter<number> = {
  label: 'INT',
  accept: (given, context) => (given.kind === 'bigint' ? undefined : integral.accept(given, context) && types.INT),
};

/** Any integer, as a BIGINT. Other numbers are not rounded to fit. */
export const wholeNumber: Parameter<bigint> = {
  label: 'integer',
  accept: (given, context) => integral.accept(given, context) && types.BIGINT,
};

/** Any number as it is. A string is read as a DOUBLE. */
export const numeric: Parameter<number | bigint> = {
  label: 'number',
  accept: (given, mode) => (types.isNumeric(given) ? given : double.accept(given, mode)),
};

/** Any decimal as it is, unscaled. Other numbers become the decimal type that holds them. */
export const decimal: Parameter<bigint, types.DecimalType> = {
  label: 'DECIMAL',
  accept: (given, mode) => (double.accept(given, mode) ? asDecimalType(given) : undefined),
};

/** All `common` parts of a call's arguments are cast to one type, as the branches of CASE are. */
export const common: Parameter<Present> = {
  label: 'T',
  sharing: { partOf: (type) => type, meet: commonType },
  accept: (_, { shared }) => shared,
};

/** As `common`, but a string meets only strings. */
export const alike: Parameter<Present> = {
  ...common,
  sharing: { partOf: (type) => type, meet: commonTypeKeepingStrings },
};

export function elementOf(type: DataType): DataType {
  return type.kind === 'array' ? type.element : types.VOID;
}

function entryOf(type: DataType): MapType {
  return type.kind === 'map' ? type : types.mapType(types.VOID, types.VOID);
}

export function arrayOf<V>(element: Fixed<V>): Fixed<readonly (V | null)[], ArrayType>;
export function arrayOf<V>(element: Parameter<V>): Parameter<readonly (V | null)[], ArrayType>;
export function arrayOf(element: Parameter & { type?: DataType }): Parameter & { type?: DataType } {
  const { sharing } = element;
  return {
    label: `ARRAY<${element.label}>`,
    type: element.type && types.arrayType(element.type),
    sharing: sharing && { ...sharing, partOf: (type) => sharing.partOf(elementOf(type)) },
    accept(given, context) {
      const type = (given.kind === 'array' || given.kind === 'void') && element.accept(elementOf(given), context);
      return type ? types.arrayType(type) : undefined;
    },
  };
}

/** Only the key may be `common` or `alike`. */
export function mapOf<K, V>(key: Parameter<K>, value: Parameter<V>): Parameter<readonly Entry<K, V>[], MapType> {
  const { sharing } = key;
  return {
    label: `MAP<${key.label},${value.label}>`,
    sharing: sharing && { ...sharing, partOf: (type) => sharing.partOf(entryOf(type).key) },
    accept(given, context) {
      if (given.kind !== 'map' && given.kind !== 'void') return undefined;
      const keyType = key.accept(entryOf(given).key, context);
      const valueType = value.accept(entryOf(given).value, context);
      return keyType && valueType && types.mapType(keyType, valueType);
    },
  };
}

export type Entry<K = Present, V = Present> = readonly [key: K, value: V | null];

export const array = arrayOf(any);
export const map = mapOf(any, any);
export const struct = group<readonly Value[], StructType>(
  'STRUCT',
  ({ kind }) => kind === 'struct',
  types.structType([]),
);

/** Takes only arguments that need no cast, and bare NULLs. */
export function exactly<V, D extends DataType>(parameter: Parameter<V, D>): Parameter<V, D> {
  return {
    ...parameter,
    accept(given, context) {
      const type = parameter.accept(given, context);
      return type && (given.kind === 'void' || types.sameType(given, type)) ? type : undefined;
    },
  };
}

/** Refuses a bare NULL, though not one that has been cast to a type. */
export function typed<V, D extends DataType>(parameter: Parameter<V, D>): Parameter<V, D> {
  return {
    ...parameter,
    accept: (given, context) => (given.kind === 'void' ? undefined : parameter.accept(given, context)),
  };
}

/** An argument that fits one of the choices stays as it is. Any other is cast to the first that takes it. */
export function oneOf<const P extends readonly Parameter[]>(...choices: P): Parameter<Received<P[number]>> {
  return {
    label: choices.map((choice) => choice.label).join(' | '),
    accept(given, context) {
      const accepted = choices.flatMap((choice) => choice.accept(given, context) ?? []);
      return accepted.find((type) => types.sameType(type, given)) ?? accepted[0];
    },
  };
}

export type Received<P> = P extends Parameter<infer V> ? V : never;

/** NULL reaches the implementation. Otherwise a NULL argument gives NULL, and an aggregate skips the row. */
export function nullable<V, D extends DataType>(parameter: Parameter<V, D>): Parameter<V | null, D> {
  return { ...parameter, nullable: true };
}

/** The argument must be the same for every row. It becomes a literal, which `site.constants` holds. */
export function constant<V, D extends DataType>(parameter: Parameter<V, D>): Parameter<V, D> {
  return { ...parameter, constant: true };
}

/** May be left out. It then arrives as `fallback`, or as undefined. */
export function optional<V, D extends DataType>(parameter: Parameter<V, D>): Parameter<V | undefined, D>;
export function optional<V, D extends DataType>(parameter: Parameter<V, D>, fallback: V & Value): Parameter<V, D>;
export function optional(parameter: Parameter, fallback?: Value): Parameter {
  return { ...parameter, arity: 'optional', fallback };
}

/** Any number of further arguments, which arrive as one array. */
export function rest<V, D extends DataType>(parameter: Parameter<V, D>): Parameter<readonly V[], D> {
  return { ...parameter, arity: 'rest', received: undefined };
}

/** The types given to these functions are those of the arguments before the lambda. */
export interface LambdaShape {
  parameters(types: readonly DataType[]): readonly DataType[];
  /** How many parameters the lambda must declare, if it may leave the last ones out. */
  readonly least?: number;
  /** What the body is cast to. */
  returns?(types: readonly DataType[]): DataType;
}

/** The work of a higher-order function on one row. It pauses so that all rows' lambda calls run as one batch. */
export type Steps<T> = Generator<LambdaCalls, T, readonly Value[]>;

export interface LambdaCalls {
  readonly position: number;
  readonly tuples: readonly (readonly Value[])[];
}

/** A lambda, as an implementation sees it: `const total = yield* merge.call(total, item)`. */
export interface Callback {
  call(...args: Value[]): Steps<Value>;
  /** Calls it once for each tuple of arguments. */
  map(tuples: readonly (readonly Value[])[]): Steps<readonly Value[]>;
}

/** Among the argument types, a lambda has the type of its body. */
export function lambda(shape: LambdaShape): Parameter<Callback> {
  return { label: 'lambda', lambda: shape, nullable: true, accept: (given) => given };
}
