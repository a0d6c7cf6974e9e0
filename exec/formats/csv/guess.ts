/** tsql's inference for a CSV column: the narrowest type that changes no value, else text. */
import { quoteName } from '../../../planner/errors.js';
import { BOOLEAN, DATE, STRING, TIMESTAMP, VOID } from '../../../planner/types.js';
import { compileParser, type PatternParser } from '../../datetime/pattern-parse.js';
import type { ColumnForm, DateOrder, DecimalSeparator, Guess, Spelling } from '../text/column.js';
import { readMoment } from '../text/dates.js';
import { NumberRange, plainNumber, readNumeral } from '../text/numbers.js';
import { nonFinite, parseBoolean } from '../text/read-value.js';

export interface Verdict {
  readonly form: ColumnForm;
  /** Why a column that looks like numbers or dates stays text, and the option that would change that. */
  readonly doubt?: string;
  /** Whether more rows might end the doubt. */
  readonly wantsMore?: boolean;
}

/** Text that often stands for a missing value, but is also Namibia, sodium and a surname. */
export function looksMissing(text: string): boolean {
  return /^(?:na|n\/a|null|none|nil|nan|-+|\?|\\n|#[a-z/0]+[!?]?)$/i.test(text);
}

class NumberGuess {
  /** The decimal separators under which every value so far is a number. */
  private readonly readings = new Map<DecimalSeparator, NumberRange>();
  private readonly marks = new Set<string>();
  private sawDigits = false;
  private example = '';

  constructor(
    private readonly spelling: Spelling,
    private readonly fieldSeparator: string,
  ) {
    const stated = spelling.decimalSeparator;
    for (const separator of stated ? [stated] : (['.', ','] as const)) this.readings.set(separator, new NumberRange());
  }

  get isPossible(): boolean {
    return this.readings.size > 0;
  }

  /** The decimal separator that this column proves the file to use. */
  get proof(): DecimalSeparator | undefined {
    const [only] = this.readings.keys();
    if (this.readings.size !== 1 || !this.marks.has(only)) return undefined;
    // Between commas, "1,2" is as likely a list.
    return only === ',' && this.fieldSeparator === ',' ? undefined : only;
  }

  add(text: string): void {
    if (nonFinite(text, this.spelling) !== undefined) return this.readings.forEach((range) => range.addNonFinite());
    this.sawDigits = true;
    for (const [mark] of text.matchAll(/[.,]/g)) {
      this.marks.add(mark);
      this.example ||= text;
    }
    // 12E3 is far more often a code than a number.
    if (/^\d{2,}e\d+$/i.test(text)) this.readings.clear();
    if (this.fieldSeparator === ',' && text.includes('.') && this.readings.size > 1) this.readings.delete(',');
    for (const [separator, range] of this.readings) {
      const numeral = readNumeral(plainNumber(text, separator) ?? '');
      if (numeral) range.add(numeral);
      if (!numeral || !range.type()) this.readings.delete(separator);
    }
  }

  probe(): ColumnForm {
    const separator = this.ownSeparator();
    return (separator && this.sawDigits ? this.formWith(separator) : undefined) ?? { type: VOID };
  }

  verdict(fileSeparator: DecimalSeparator | undefined): Verdict {
    if (!this.sawDigits) return { form: { type: STRING } };
    // Semicolons are the separator of the countries that write a thousand as 1.000.
    const hasOnlyPoints = !this.marks.has(',') && this.readings.has('.') && this.fieldSeparator !== ';';
    const form = this.formWith(this.ownSeparator() ?? fileSeparator ?? (hasOnlyPoints ? '.' : undefined));
    if (form) return { form };
    const doubt = `'${this.example}' can be read in two ways. To read numbers, set the option decimalSeparator.`;
    return { form: { type: STRING }, doubt, wantsMore: this.readings.size > 1 };
  }

  private ownSeparator(): DecimalSeparator | undefined {
    return this.spelling.decimalSeparator ?? (this.marks.size === 0 ? '.' : this.proof);
  }

  private formWith(decimalSeparator: DecimalSeparator | undefined): ColumnForm | undefined {
    const type = decimalSeparator && this.readings.get(decimalSeparator)?.type();
    return type && { type, decimalSeparator };
  }
}

class MomentGuess {
  private orders: readonly DateOrder[] = ['dayFirst', 'monthFirst'];
  private hasTime = false;
  /** A value whose meaning depends on the order. */
  private example: string | undefined;
  private readonly dates?: PatternParser;
  private readonly times?: PatternParser;

  constructor({ preferDate, dateFormat, timestampFormat }: Spelling) {
    if (preferDate === false) this.orders = [];
    if (dateFormat !== undefined) this.dates = compileParser(dateFormat);
    if (timestampFormat !== undefined) this.times = compileParser(timestampFormat);
  }

  get isPossible(): boolean {
    return this.orders.length > 0;
  }

  add(text: string): void {
    if (this.dates?.date(text) !== undefined) return;
    if (this.times?.timestampNtz(text) !== undefined) {
      this.hasTime = true;
      return;
    }
    this.orders = this.orders.filter((order) => {
      const moment = readMoment(text, order);
      this.hasTime ||= moment?.hasTime ?? false;
      if (moment?.usedOrder) this.example ??= text;
      return moment !== undefined;
    });
  }

  probe(): ColumnForm {
    return { type: this.hasTime ? TIMESTAMP : DATE };
  }

  verdict(): Verdict {
    if (this.orders.length === 1) return { form: { ...this.probe(), dateOrder: this.orders[0] } };
    if (this.example === undefined) return { form: this.probe() };
    const [mark] = /[-/.]/.exec(this.example)!;
    const option = this.hasTime ? 'timestampFormat (or dateFormat, for dates alone)' : 'dateFormat';
    const patterns = `'d${mark}M${mark}yyyy' or 'M${mark}d${mark}yyyy'`;
    const doubt = `'${this.example}' may have the day or the month first. Set the option ${option}, as in ${patterns}.`;
    return { form: { type: STRING }, doubt, wantsMore: true };
  }
}

export class ExactGuess implements Guess<string> {
  private readonly numbers: NumberGuess;
  private readonly moments: MomentGuess;
  private mayBeBoolean = true;
  private sawValue = false;
  private sawBlank = false;
  private marker: string | undefined;

  constructor(
    private readonly spelling: Spelling,
    fieldSeparator: string,
  ) {
    this.numbers = new NumberGuess(spelling, fieldSeparator);
    this.moments = new MomentGuess(spelling);
  }

  get decimalSeparator(): DecimalSeparator | undefined {
    return this.numbers.proof;
  }

  add(raw: string): void {
    const text = raw.trim();
    if (text === '') {
      this.sawBlank = true;
    } else if (looksMissing(text) && nonFinite(text, this.spelling) === undefined) {
      this.marker ??= text;
    } else {
      this.sawValue = true;
      this.mayBeBoolean &&= parseBoolean(text) !== undefined;
      if (this.numbers.isPossible) this.numbers.add(text);
      if (this.moments.isPossible) this.moments.add(text);
    }
  }

  probe(): ColumnForm | undefined {
    if (!this.sawValue) return { type: VOID };
    if (this.marker !== undefined) return undefined;
    if (this.mayBeBoolean) return { type: BOOLEAN };
    if (this.moments.isPossible) return this.moments.probe();
    return this.numbers.isPossible ? this.numbers.probe() : undefined;
  }

  /** `fileSeparator` is the decimal separator that other columns prove. */
  verdict(name: string, fileSeparator: DecimalSeparator | undefined): Verdict {
    const verdict = this.verdictOnValues(fileSeparator);
    const { kind } = verdict.form.type;
    if (this.marker === undefined || kind === 'string') return explained(verdict, name);
    const doubt = `it holds '${this.marker}'. If that stands for NULL, set the option nullValue to it.`;
    return explained({ form: { type: STRING }, doubt: this.sawValue ? doubt : undefined }, name);
  }

  private verdictOnValues(fileSeparator: DecimalSeparator | undefined): Verdict {
    if (!this.sawValue) return { form: { type: this.sawBlank ? STRING : VOID } };
    if (this.mayBeBoolean) return { form: { type: BOOLEAN } };
    if (this.moments.isPossible) return this.moments.verdict();
    return this.numbers.isPossible ? this.numbers.verdict(fileSeparator) : { form: { type: STRING } };
  }
}

function explained(verdict: Verdict, name: string): Verdict {
  return { ...verdict, doubt: verdict.doubt && `Column ${quoteName(name)} was read as text: ${verdict.doubt}` };
}
