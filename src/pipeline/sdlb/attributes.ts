/** Reads the attributes of one object of a configuration, and notices those that nobody asked for. */
import { existsSync } from 'node:fs';
import { dirname, isAbsolute, join } from 'node:path';
import { distance } from 'fastest-levenshtein';
import { quoteName, type TsqlError } from '../../../planner/errors.js';
import type { Value } from '../hocon/tree.js';
import type { Named } from '../model.js';
import { invalidAt, nearest, notImplementedAt, type Origin } from '../origin.js';

/** A value, with the keys that lead to it. */
export class Setting {
  readonly origin: Origin;

  constructor(
    readonly value: Value,
    key: string,
    /** What tsql cannot do of the entry that this is part of. It matters only if the entry is needed. */
    readonly unbuilt: TsqlError[] = [],
  ) {
    this.origin = { ...value.position, key };
  }

  get text(): string {
    if ('text' in this.value && this.value.kind !== 'null') return this.value.text;
    throw this.expected('text');
  }

  get named(): Named {
    return { name: this.text, origin: this.origin };
  }

  get flag(): boolean {
    if (/^(true|yes|on|false|no|off)$/i.test(this.text)) return /^(true|yes|on)$/i.test(this.text);
    throw this.expected('true or false');
  }

  get count(): number {
    if (/^[1-9]\d*$/.test(this.text)) return Number(this.text);
    throw this.expected('a whole number above 0');
  }

  /** The path of a file: from the working folder, or else from the file that names it. */
  get file(): string {
    const beside = join(dirname(this.origin.file), this.text);
    return !isAbsolute(this.text) && !existsSync(this.text) && existsSync(beside) ? beside : this.text;
  }

  /** An object whose keys are numbers is a list too, since a properties file has no other. */
  get items(): Setting[] {
    const { value } = this;
    if (value.kind === 'list') return value.items.map((item, i) => this.inner(item, `[${i}]`));
    const entries = value.kind === 'object' ? [...this.entries] : [];
    if (entries.length === 0 || !entries.every(([key]) => /^\d+$/.test(key))) throw this.expected('a list');
    return entries.sort(([a], [b]) => Number(a) - Number(b)).map(([, item]) => item);
  }

  get texts(): string[] {
    return this.items.map(({ text }) => text);
  }

  /** A key that is set to null is not set. */
  get entries(): Map<string, Setting> {
    if (this.value.kind !== 'object') throw this.expected('an object');
    const fields = [...this.value.fields].filter(([, value]) => value.kind !== 'null');
    return new Map(fields.map(([key, value]) => [key, this.inner(value, this.origin.key ? `.${key}` : key)]));
  }

  /** The keys of options hold dots, and mean the same with quotes or without. */
  get options(): Map<string, string> {
    const flatten = ([key, setting]: [string, Setting]): [string, string][] =>
      setting.value.kind === 'object'
        ? Array.from(setting.options, ([inner, text]) => [`${key}.${inner}`, text])
        : [[key, setting.text]];
    return new Map([...this.entries].flatMap(flatten));
  }

  choice<T extends string>(choices: readonly T[]): T {
    const choice = choices.find((it) => it.toLowerCase() === this.text.toLowerCase());
    if (choice) return choice;
    throw invalidAt(this.origin, `This cannot be ${quoteName(this.text)}.`, nearest(this.text, choices));
  }

  /** Has `read` take what it knows from an object. Any other attribute is an error. */
  read<T>(read: (attributes: Attributes) => T): T {
    const attributes = new Attributes(this);
    const result = read(attributes);
    attributes.refuseUnknown();
    return result;
  }

  notBuilt(feature: string, hint?: string): void {
    this.unbuilt.push(notImplementedAt(this.origin, feature, hint));
  }

  private inner(value: Value, suffix: string): Setting {
    return new Setting(value, this.origin.key + suffix, this.unbuilt);
  }

  private expected(what: string): TsqlError {
    const { value } = this;
    const found = 'text' in value ? quoteName(value.text) : value.kind === 'list' ? 'a list' : 'an object';
    return invalidAt(this.origin, `This must be ${what}, not ${found}.`);
  }
}

/** `csvOptions` and `csv-options` are one name. */
function plain(name: string): string {
  return name.replaceAll('-', '').toLowerCase();
}

export function isSlipFor(written: string, name: string): boolean {
  return distance(plain(written), plain(name)) <= Math.min(2, name.length / 4);
}

export class Attributes {
  readonly origin: Origin;
  private readonly given = new Map<string, { key: string; setting: Setting }>();
  private readonly known = new Map<string, string>();

  constructor(readonly whole: Setting) {
    this.origin = whole.origin;
    for (const [key, setting] of whole.entries) {
      const twin = this.given.get(plain(key));
      if (twin) throw invalidAt(setting.origin, `The attribute is also given as ${quoteName(twin.key)}.`);
      this.given.set(plain(key), { key, setting });
    }
  }

  get(name: string): Setting | undefined {
    this.known.set(plain(name), name);
    return this.given.get(plain(name))?.setting;
  }

  require(name: string): Setting {
    const setting = this.get(name);
    if (setting) return setting;
    const slip = this.unknown().find(({ key }) => isSlipFor(key, name));
    throw slip ? this.unknownError(slip) : invalidAt(this.origin, `The attribute ${quoteName(name)} is missing.`);
  }

  /** For attributes that cannot change a result. */
  ignore(...names: string[]): void {
    for (const name of names) this.get(name);
  }

  ignoreTheRest(): void {
    for (const { key } of this.unknown()) this.get(key);
  }

  /** For attributes that would change a result. An empty list asks for nothing. */
  notBuilt(...names: string[]): void {
    for (const name of names) {
      const setting = this.get(name);
      if (!setting || (setting.value.kind === 'list' && setting.value.items.length === 0)) continue;
      const type = setting.value.kind === 'object' ? setting.entries.get('type')?.text : undefined;
      setting.notBuilt(type ? `${name} (${type})` : name);
    }
  }

  /**
   * Looks the attribute `type` up, by the last part of its name. Any other class may exist in SDLB or in the user's
   * own code, so it is only noted as not built, unless it is an obvious slip.
   */
  type<T>(types: Readonly<Record<string, T>>, hintFor?: (name: string) => string | undefined): T | undefined {
    const setting = this.require('type');
    const name = setting.text.slice(setting.text.lastIndexOf('.') + 1);
    if (Object.hasOwn(types, name)) return types[name];
    if (Object.keys(types).some((known) => isSlipFor(setting.text, known))) {
      throw invalidAt(setting.origin, `There is no type named ${quoteName(name)}.`, nearest(name, Object.keys(types)));
    }
    setting.notBuilt(name, hintFor?.(name));
    this.ignoreTheRest();
    return undefined;
  }

  refuseUnknown(): void {
    const [first] = this.unknown();
    if (first) throw this.unknownError(first);
  }

  private unknown(): { key: string; setting: Setting }[] {
    return [...this.given].filter(([name]) => !this.known.has(name)).map(([, given]) => given);
  }

  private unknownError({ key, setting }: { key: string; setting: Setting }): TsqlError {
    return invalidAt(setting.origin, `There is no attribute ${quoteName(key)}.`, nearest(key, this.known.values()));
  }
}
