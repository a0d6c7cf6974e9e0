/** Inferring the type of JSON values, by tsql's rules or by Spark's. */
import {
  arrayType,
  BIGINT,
  BOOLEAN,
  DOUBLE,
  STRING,
  structType,
  TIMESTAMP,
  VOID,
  type DataType,
  type Field,
} from '../../../planner/types.js';
import type { Options } from '../format.js';
import { Misfit, type ColumnForm, type Guess, type Spelling } from '../text/column.js';
import { checkColumnCount } from '../text/limits.js';
import { nonFiniteNumber, NumberRange, readNumeral, toInteger } from '../text/numbers.js';
import { flagOption } from '../text/options.js';
import { textReader } from '../text/read-value.js';
import { sparkDecimalOf, widerSparkType } from '../text/spark-types.js';
import { JsonNumber, type Json, type JsonObject } from './parse.js';

type Scalar = boolean | string | JsonNumber;

interface ScalarGuess {
  /** Whether it has come to a string for good. */
  readonly isFinal: boolean;
  add(scalar: Scalar): void;
  type(): DataType;
}

export interface InferenceRules {
  newScalarGuess(): ScalarGuess;
  /** Gives a struct's fields their final order, and leaves out those that are not wanted. */
  arrange(fields: Field[]): Field[];
}

export const INFERENCE_OPTIONS = 'primitivesAsString prefersDecimal dropFieldIfAllNull inferTimestamp';

export function inferenceRules(options: Options, spelling: Spelling): InferenceRules {
  const dropsNulls = flagOption(options, 'dropFieldIfAllNull') ?? false;
  const isSpark = spelling.rules === 'spark';
  const typeOf = sparkScalarTyper(options, spelling);
  const isEmpty = (type: DataType): boolean =>
    type.kind === 'array'
      ? isEmpty(type.element)
      : (dropsNulls && type.kind === 'void') || (type.kind === 'struct' && type.fields.length === 0);
  return {
    newScalarGuess: () => (isSpark ? new SparkScalars(typeOf) : new ExactScalars()),
    arrange(fields) {
      if (!isSpark) return fields;
      return fields.filter(({ type }) => !isEmpty(type)).sort((a, b) => (a.name < b.name ? -1 : 1));
    },
  };
}

/** The type of all the values at one place in some JSON. Where they are of different kinds, it is a string. */
export class Shape implements Guess<Json> {
  private scalars?: ScalarGuess;
  private elements?: Shape;
  private members?: Map<string, Shape>;

  constructor(private readonly rules: InferenceRules) {}

  add(json: Json): void {
    if (json === null) return;
    if (json instanceof Map) return this.addMembers(json);
    if (!Array.isArray(json)) return (this.scalars ??= this.rules.newScalarGuess()).add(json);
    this.elements ??= new Shape(this.rules);
    for (const element of json) this.elements.add(element);
  }

  /** VOID stands wherever only nulls were seen. */
  type(): DataType {
    const { scalars, elements, members } = this;
    if (this.isMixed) return STRING;
    if (elements) return arrayType(elements.type());
    return members ? structType(fieldsOf(members, this.rules)) : (scalars?.type() ?? VOID);
  }

  probe(): ColumnForm | undefined {
    if (this.isMixed) return undefined;
    if (!this.scalars) return { type: VOID };
    const type = this.scalars.type();
    if (type.kind === 'string') return this.scalars.isFinal ? undefined : { type: VOID };
    return { type: type.kind === 'decimal' || type.kind === 'timestamp' ? VOID : type };
  }

  private get isMixed(): boolean {
    return Number(Boolean(this.scalars)) + Number(Boolean(this.elements)) + Number(Boolean(this.members)) > 1;
  }

  private addMembers(object: JsonObject): void {
    this.members ??= new Map();
    for (const [name, value] of object) shapeNamed(this.members, name, this.rules).add(value);
  }
}

export function shapeNamed(shapes: Map<string, Shape>, name: string, rules: InferenceRules): Shape {
  if (!shapes.has(name)) checkColumnCount(shapes.set(name, new Shape(rules)).size);
  return shapes.get(name)!;
}

export function fieldsOf(shapes: ReadonlyMap<string, Shape>, rules: InferenceRules): Field[] {
  return rules.arrange(Array.from(shapes, ([name, shape]) => ({ name, type: shape.type() })));
}

/** Strings stay strings, except that `"NaN"` and `"Infinity"` may stand among numbers. */
class ExactScalars implements ScalarGuess {
  private readonly range = new NumberRange();
  private readonly kinds = new Set<'boolean' | 'number' | 'nonFiniteString' | 'string'>();

  get isFinal(): boolean {
    return this.kinds.has('string') || (this.kinds.size > 1 && this.type().kind === 'string') || !this.range.type();
  }

  add(scalar: Scalar): void {
    if (typeof scalar === 'boolean') {
      this.kinds.add('boolean');
    } else if (typeof scalar === 'string') {
      this.kinds.add(nonFiniteNumber(scalar) === undefined ? 'string' : 'nonFiniteString');
      this.range.addNonFinite();
    } else {
      this.kinds.add('number');
      const numeral = readNumeral(scalar.text);
      if (numeral) this.range.add(numeral);
      else this.range.addNonFinite();
    }
  }

  type(): DataType {
    const { kinds } = this;
    if (kinds.has('boolean')) return kinds.size === 1 ? BOOLEAN : STRING;
    return kinds.has('number') && !kinds.has('string') ? (this.range.type() ?? STRING) : STRING;
  }
}

class SparkScalars implements ScalarGuess {
  private widest = VOID;

  constructor(private readonly typeOf: (scalar: Scalar) => DataType) {}

  get isFinal(): boolean {
    return this.widest.kind === 'string';
  }

  add(scalar: Scalar): void {
    if (!this.isFinal) this.widest = widerSparkType(this.widest, this.typeOf(scalar));
  }

  type(): DataType {
    return this.widest;
  }
}

function sparkScalarTyper(options: Options, spelling: Spelling): (scalar: Scalar) => DataType {
  const allStrings = flagOption(options, 'primitivesAsString');
  const prefersDecimal = flagOption(options, 'prefersDecimal');
  const readTimestamp = flagOption(options, 'inferTimestamp') ? textReader({ type: TIMESTAMP }, spelling) : undefined;
  return (scalar) => {
    if (typeof scalar === 'string')
      return readTimestamp && !(readTimestamp(scalar) instanceof Misfit) ? TIMESTAMP : STRING;
    if (allStrings) return STRING;
    if (typeof scalar === 'boolean') return BOOLEAN;
    if (toInteger(scalar.text, 'bigint') !== undefined) return BIGINT;
    const numeral = readNumeral(scalar.text);
    return (numeral && (numeral.form === 'whole' || prefersDecimal) ? sparkDecimalOf(numeral) : undefined) ?? DOUBLE;
  };
}

/** The type with a string wherever no value was seen. */
export function withoutVoid(type: DataType): DataType {
  if (type.kind === 'array') return arrayType(withoutVoid(type.element));
  if (type.kind === 'struct')
    return structType(type.fields.map((field) => ({ ...field, type: withoutVoid(field.type) })));
  return type.kind === 'void' ? STRING : type;
}
