/** Spark's inference for a CSV column, which reads `007` as 7 and rounds long fractions. */
import { BIGINT, BOOLEAN, DATE, DOUBLE, INT, STRING, TIMESTAMP, VOID, type DataType } from '../../../planner/types.js';
import type { Options } from '../format.js';
import { Misfit, type ColumnForm, type Guess, type Spelling, type ValueReader } from '../text/column.js';
import { readNumeral } from '../text/numbers.js';
import { flagOption } from '../text/options.js';
import { textReader } from '../text/read-value.js';
import { sparkDecimalOf, widerSparkType } from '../text/spark-types.js';

export class SparkGuess implements Guess<string> {
  type = VOID;
  private readonly readers = new Map<DataType, ValueReader<string>>();
  private readonly prefersDate: boolean;
  private readonly prefersDecimal: boolean;

  constructor(
    private readonly spelling: Spelling,
    options: Options,
  ) {
    this.prefersDate = flagOption(options, 'preferDate') ?? true;
    this.prefersDecimal = flagOption(options, 'prefersDecimal') ?? false;
  }

  add(text: string): void {
    this.type = widerSparkType(this.type, this.typeOf(text));
  }

  probe(): ColumnForm | undefined {
    if (this.type.kind === 'string') return undefined;
    // A decimal's kernel would pass over `1.`, and over integers that widen the type by their own type's digits.
    return { type: this.type.kind === 'decimal' ? VOID : this.type };
  }

  private typeOf(text: string): DataType {
    const integer = [INT, BIGINT].find((type) => this.holds(type, text));
    if (integer) return integer;
    const numeral = readNumeral(text);
    const decimal = numeral && (numeral.scale === 0 || this.prefersDecimal) ? sparkDecimalOf(numeral) : undefined;
    if (decimal) return decimal;
    const mayBeDate = this.prefersDate && (this.spelling.dateFormat !== undefined || /^\d{4}-\d\d-\d\d$/.test(text));
    const candidates = mayBeDate ? [DOUBLE, DATE, TIMESTAMP, BOOLEAN] : [DOUBLE, TIMESTAMP, BOOLEAN];
    return candidates.find((type) => this.holds(type, text)) ?? STRING;
  }

  private holds(type: DataType, text: string): boolean {
    const read = this.readers.get(type) ?? textReader({ type }, this.spelling);
    this.readers.set(type, read);
    return !(read(text) instanceof Misfit);
  }
}
