/** The paths of get_json_object, such as `$.store.book[*]['title']`, with Hive's rules for wildcards. */
import { type Json, JsonNumber, membersOf } from '../../formats/json/parse.js';
import { printDouble } from '../values/floating.js';

const EVERY_ELEMENT = Symbol('[*]');

/** A key, an index, or every element. */
export type Step = string | number | typeof EVERY_ELEMENT;

/**
 * How a value that the path reaches is written. `bare` drops a string's quotes, and the brackets around a wildcard's
 * only result. `quoted` keeps both. `flat` writes an array's elements in its place.
 */
type Style = 'bare' | 'quoted' | 'flat';

/** Undefined for a path that is malformed, or that has a wildcard for a key: in Spark, those match nothing. */
export function parsePath(path: string): Step[] | undefined {
  if (!path.startsWith('$')) return undefined;
  const tokens = Array.from(path.slice(1).matchAll(/\.(?!\*)\s*([^.[]+)|\['(?!\*')([^']+)'\]|\[(\d+)\]|\[\*\]/gy));
  if (tokens.reduce((length, [token]) => length + token.length, 1) < path.length) return undefined;
  return tokens.map(([, key, quotedKey, index]) => key ?? quotedKey ?? (index ? Number(index) : EVERY_ELEMENT));
}

/** Writes JSON again as Spark does, which turns fractions into doubles. */
export function rewriteJson(json: Json): string {
  if (json instanceof JsonNumber)
    return /[.e]/i.test(json.text) ? rewriteFraction(Number(json.text)) : String(BigInt(json.text));
  if (Array.isArray(json)) return `[${json.map(rewriteJson).join(',')}]`;
  if (!(json instanceof Map)) return withCapitalEscapes(JSON.stringify(json));
  return `{${membersOf(json)
    .map(([name, value]) => `${rewriteJson(name)}:${rewriteJson(value)}`)
    .join(',')}}`;
}

/** Spark writes `\u001F` where JavaScript writes `\u001f`. */
export function withCapitalEscapes(json: string): string {
  return json.replace(/\\(?:u(\w{4})|.)/g, (escape, code?: string) => (code ? `\\u${code.toUpperCase()}` : escape));
}

function rewriteFraction(value: number): string {
  return Number.isFinite(value) ? printDouble(value) : `"${value}"`;
}

export function followPath(json: Json, path: readonly Step[]): string | null {
  const written: string[] = [];
  return write(json, path, 'bare', written) ? written.join(',') : null;
}

/** Adds to `written`, and says whether the path reached anything. */
function write(json: Json, path: readonly Step[], style: Style, written: string[]): boolean {
  if (path.length === 0) {
    if (style === 'flat' && Array.isArray(json)) return writeEach(json, path, style, written) > 0;
    written.push(style === 'bare' && typeof json === 'string' ? json : rewriteJson(json));
    return true;
  }
  const [step, ...rest] = path;
  if (typeof step === 'string') {
    const members = json instanceof Map && json.has(step) ? membersOf(json) : [];
    return members.some(([key, member]) => key === step && member !== null && write(member, rest, style, written));
  }
  if (!Array.isArray(json)) return false;
  if (step === EVERY_ELEMENT) return writeWildcard(json, rest, style, written);
  return step < json.length && write(json[step], rest, rest[0] === EVERY_ELEMENT ? 'quoted' : style, written);
}

function writeWildcard(elements: readonly Json[], rest: readonly Step[], style: Style, written: string[]): boolean {
  const isDouble = rest[0] === EVERY_ELEMENT;
  const inner: string[] = [];
  const found = writeEach(
    elements,
    rest.slice(Number(isDouble)),
    isDouble || style === 'flat' ? 'flat' : 'quoted',
    inner,
  );
  if (isDouble || style === 'quoted' || found > 1) written.push(`[${inner.join(',')}]`);
  else if (found === 1) written.push(inner.join(','));
  return found > 0;
}

function writeEach(elements: readonly Json[], path: readonly Step[], style: Style, written: string[]): number {
  return elements.filter((element) => write(element, path, style, written)).length;
}
