/** A value of a YAML file. It knows where it was written, so that asking for the wrong kind is an error with a place. */
import { quoteName, type TsqlError } from '../../../planner/errors.js';
import { listOf } from '../../../planner/wording.js';
import { invalidAt, nearest, unknownName, type Origin } from '../origin.js';

/** A whole number is a bigint, so that `2` and `2.0` differ. */
export type Content = null | boolean | number | bigint | string | Setting[] | Map<string, Setting>;

export class Setting {
  constructor(
    readonly content: Content,
    readonly origin: Origin,
  ) {}

  get isMapping(): boolean {
    return this.content instanceof Map;
  }

  get isList(): boolean {
    return Array.isArray(this.content);
  }

  invalid(message: string, hint?: string): TsqlError {
    return invalidAt(this.origin, message, hint);
  }

  text(): string {
    if (typeof this.content === 'string') return this.content;
    throw this.invalid('This must be text.', this.isMapping || this.isList ? undefined : 'Put it in quotes.');
  }

  /** The text of an expression, which may have been written as a bare number or boolean. */
  source(): string {
    const { content } = this;
    if (typeof content === 'number') return Number.isSafeInteger(content) ? content.toFixed(1) : String(content);
    return typeof content === 'bigint' || typeof content === 'boolean' ? String(content) : this.text();
  }

  flag(): boolean {
    if (typeof this.content === 'boolean') return this.content;
    throw this.invalid('This must be true or false.');
  }

  /** Text that names one of `choices`, each of which is a `kind`. */
  nameOf<T extends string>(kind: string, choices: readonly T[]): T {
    const name = this.text();
    if (choices.includes(name as T)) return name as T;
    throw unknownName(kind, { name, origin: this.origin }, choices);
  }

  list(): readonly Setting[] {
    if (Array.isArray(this.content)) return this.content;
    throw this.invalid('This must be a list.');
  }

  oneOrMore(): readonly Setting[] {
    return this.isList ? this.list() : [this];
  }

  /** A key that is followed by nothing has an empty mapping. */
  entries(): ReadonlyMap<string, Setting> {
    if (this.content instanceof Map) return this.content;
    if (this.content === null) return new Map();
    throw this.invalid('This must be a mapping.');
  }

  /** Refuses any key but these. */
  withKeys(known: readonly string[]): this {
    for (const [key, value] of this.entries()) {
      if (known.includes(key)) continue;
      const hint = nearest(key, known) ?? 'It takes none.';
      throw value.invalid(`There is no key named ${quoteName(key)} here.`, hint);
    }
    return this;
  }

  optional(key: string): Setting | undefined {
    const value = this.entries().get(key);
    return value?.content === null ? undefined : value;
  }

  required(key: string): Setting {
    const value = this.optional(key);
    if (value) return value;
    const others = [...this.entries().keys()].filter((other) => other !== key).map(quoteName);
    const hint = others.length > 0 ? `There is only ${listOf(others, 'and')}.` : undefined;
    throw this.invalid(`The key ${quoteName(key)} is missing.`, hint);
  }

  /** As plain arrays and objects, with `convert` applied to what they hold. */
  toJs(convert = (scalar: unknown): unknown => scalar): unknown {
    if (this.isList) return this.list().map((item) => item.toJs(convert));
    if (!this.isMapping) return convert(this.content);
    return Object.fromEntries(Array.from(this.entries(), ([key, value]) => [key, value.toJs(convert)]));
  }
}
