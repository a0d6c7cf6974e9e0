/** A JSON parser that keeps every digit, and any key. */
import { limitExceeded } from '../../../planner/errors.js';
import type { Options } from '../format.js';
import { MAX_JSON_DEPTH } from '../text/limits.js';
import { flagOption } from '../text/options.js';

/** A number as it was written. It may be NaN or an infinity, where those are allowed. */
export class JsonNumber {
  constructor(readonly text: string) {}
}

export type Json = null | boolean | string | JsonNumber | Json[] | JsonObject;
/** Of a repeated key, the last value counts. */
export type JsonObject = Map<string, Json>;

/** The members as written, of the few objects that repeat a key. */
const withRepeats = new WeakMap<JsonObject, [string, Json][]>();

/** In order, and with any repeated keys. */
export function membersOf(object: JsonObject): readonly (readonly [string, Json])[] {
  return withRepeats.get(object) ?? [...object];
}

/** What is allowed beyond RFC 8259. */
export interface Leniency {
  readonly comments?: boolean;
  readonly unquotedNames?: boolean;
  readonly singleQuotes?: boolean;
  readonly leadingZeros?: boolean;
  readonly nonFinite?: boolean;
  readonly anyEscape?: boolean;
  readonly controlCharacters?: boolean;
  /** Whatever follows the first value is ignored. */
  readonly trailingText?: boolean;
}

export const LENIENCY_OPTIONS =
  'allowComments allowUnquotedFieldNames allowSingleQuotes allowNumericLeadingZeros allowNonNumericNumbers ' +
  'allowBackslashEscapingAnyCharacter allowUnquotedControlChars';

export function readLeniency(options: Options, defaults: 'tsql' | 'spark'): Leniency {
  return {
    comments: flagOption(options, 'allowComments'),
    unquotedNames: flagOption(options, 'allowUnquotedFieldNames'),
    singleQuotes: flagOption(options, 'allowSingleQuotes') ?? defaults === 'spark',
    leadingZeros: flagOption(options, 'allowNumericLeadingZeros'),
    nonFinite: flagOption(options, 'allowNonNumericNumbers') ?? true,
    anyEscape: flagOption(options, 'allowBackslashEscapingAnyCharacter'),
    controlCharacters: flagOption(options, 'allowUnquotedControlChars'),
    trailingText: defaults === 'spark',
  };
}

/** Why a text is not JSON. It is returned, since bad rows can be many, and is no Error, which would be slow to make. */
export class JsonFlaw {
  constructor(
    readonly message: string,
    /** An index into the text. */
    readonly at: number,
  ) {}
}

/** Throws only LIMIT_EXCEEDED, for nesting that is too deep. */
export function parseJson(text: string, leniency: Leniency = {}): Json | JsonFlaw {
  try {
    return new Parser(text, leniency).document();
  } catch (thrown) {
    if (thrown instanceof JsonFlaw) return thrown;
    throw thrown;
  }
}

const ESCAPED = '"\\/bfnrt';
const UNESCAPED = '"\\/\b\f\n\r\t';
const NUMBER = /-?(?:0|[1-9]\d*)(?:\.\d+)?(?:[eE][+-]?\d+)?/y;
const PADDED_NUMBER = /-?\d+(?:\.\d+)?(?:[eE][+-]?\d+)?/y;
const NON_FINITE = /NaN|[+-]?Infinity|[+-]INF/y;
const WORD = /true|false|null/y;
const NAME = /[^\s"',:{}[\]/\\]+/y;
const COMMENT = /\/\/.*|\/\*[^]*?\*\//y;

class Parser {
  private at = 0;

  constructor(
    private readonly text: string,
    private readonly leniency: Leniency,
  ) {}

  document(): Json {
    const value = this.value(0);
    if (!this.leniency.trailingText && this.peek() !== '') throw this.expected('the end');
    return value;
  }

  private value(depth: number): Json {
    const first = this.peek();
    if (this.isQuote(first)) return this.string(first);
    if (first === '{' || first === '[') {
      if (depth >= MAX_JSON_DEPTH) throw limitExceeded({ message: `JSON is nested more than ${MAX_JSON_DEPTH} deep.` });
      this.at++;
      return first === '{' ? this.object(depth + 1) : this.array(depth + 1);
    }
    const number = this.match(this.leniency.leadingZeros ? PADDED_NUMBER : NUMBER);
    if (number !== undefined) return new JsonNumber(number);
    const word = this.match(WORD);
    if (word !== undefined) return word === 'null' ? null : word === 'true';
    const nonFinite = this.leniency.nonFinite ? this.match(NON_FINITE) : undefined;
    if (nonFinite === undefined) throw this.expected('a value');
    return new JsonNumber(nonFinite);
  }

  private object(depth: number): JsonObject {
    const members: JsonObject = new Map();
    if (this.accept('}')) return members;
    let written: [string, Json][] | undefined;
    do {
      const name = this.name();
      if (!this.accept(':')) throw this.expected("':'");
      const value = this.value(depth);
      if (!written && members.has(name)) withRepeats.set(members, (written = [...members]));
      written?.push([name, value]);
      members.set(name, value);
    } while (this.accept(','));
    if (!this.accept('}')) throw this.expected("',' or '}'");
    return members;
  }

  private array(depth: number): Json[] {
    const elements: Json[] = [];
    if (this.accept(']')) return elements;
    do elements.push(this.value(depth));
    while (this.accept(','));
    if (!this.accept(']')) throw this.expected("',' or ']'");
    return elements;
  }

  private name(): string {
    const first = this.peek();
    if (this.isQuote(first)) return this.string(first);
    const name = this.leniency.unquotedNames ? this.match(NAME) : undefined;
    if (name === undefined) throw this.expected('a name in double quotes');
    return name;
  }

  private string(quote: string): string {
    const { text } = this;
    const closing = quote.charCodeAt(0);
    let value = '';
    for (let from = ++this.at; this.at < text.length;) {
      const code = text.charCodeAt(this.at);
      if (code === closing) return value + text.slice(from, this.at++);
      if (code < 0x20 && !this.leniency.controlCharacters) break;
      this.at++;
      if (code !== 0x5c) continue;
      value += text.slice(from, this.at - 1) + this.escape();
      from = this.at;
    }
    throw this.expected('the quote that closes the string');
  }

  private escape(): string {
    const letter = this.text.charAt(this.at);
    const hex = letter === 'u' ? this.text.slice(this.at + 1, this.at + 5) : '';
    if (/^[\da-f]{4}$/i.test(hex)) {
      this.at += 5;
      return String.fromCharCode(parseInt(hex, 16));
    }
    const known = letter === '' ? -1 : ESCAPED.indexOf(letter);
    if (known < 0 && !this.isQuote(letter) && (!this.leniency.anyEscape || letter === 'u'))
      throw this.expected('an escape such as \\n or \\\\');
    this.at++;
    return known < 0 ? letter : UNESCAPED[known];
  }

  private isQuote(character: string): boolean {
    return character === '"' || (character === "'" && this.leniency.singleQuotes === true);
  }

  /** The next character that is not space, or '' at the end. */
  private peek(): string {
    for (;;) {
      const next = this.text.charAt(this.at);
      if (next === ' ' || next === '\n' || next === '\r' || next === '\t') this.at++;
      else if (next !== '/' || !this.leniency.comments || this.match(COMMENT) === undefined) return next;
    }
  }

  private accept(character: string): boolean {
    if (this.peek() !== character) return false;
    this.at++;
    return true;
  }

  private match(pattern: RegExp): string | undefined {
    const start = (pattern.lastIndex = this.at);
    if (!pattern.test(this.text)) return undefined;
    this.at = pattern.lastIndex;
    return this.text.slice(start, this.at);
  }

  private expected(what: string): JsonFlaw {
    const found = this.at < this.text.length ? JSON.stringify(this.text[this.at]) : 'the end';
    return new JsonFlaw(`This is not valid JSON: expected ${what}, but found ${found}.`, this.at);
  }
}

/** Without spaces. */
export function printJson(json: Json): string {
  if (json instanceof JsonNumber) return json.text;
  if (Array.isArray(json)) return `[${json.map(printJson).join(',')}]`;
  if (!(json instanceof Map)) return JSON.stringify(json);
  return `{${Array.from(json, ([name, value]) => `${JSON.stringify(name)}:${printJson(value)}`).join(',')}}`;
}
