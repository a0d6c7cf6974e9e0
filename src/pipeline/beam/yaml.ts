/** Reads a YAML file into settings, with the meanings that Beam's parser gives to plain words and numbers. */
import { readFileSync } from 'node:fs';
import {
  isAlias,
  isMap,
  isScalar,
  isSeq,
  LineCounter,
  parseDocument,
  type Node,
  type Scalar,
  type YAMLMap,
} from 'yaml';
import { reading } from '../../../exec/file-errors.js';
import { limitExceeded, quoteName } from '../../../planner/errors.js';
import { invalidAt, notImplementedAt, placeAt, type Origin } from '../origin.js';
import { Setting, type Content } from './setting.js';

const MAX_DEPTH = 100;
/** The values that aliases may add. A few lines of aliases of aliases could otherwise stand for billions. */
const MAX_ALIASED_VALUES = 100_000;

/** YAML 1.1 takes these for booleans and numbers. Beam does not, and `n` and `y` are common names of columns. */
const STAYS_TEXT = /^(?:[yn]|[-+]?\d+e[-+]?\d+|[-+]?[\d.]*e\d+|0\d*[89]\d*|[-+]?\.)$/i;
const TEMPLATE = /^(?!\s*#).*(?:\{\{\s*[a-z_][\w.]*\s*(?:\}\}|[|(])|\{%[-\s])/i;

export function readYaml(file: string): Setting {
  const text = reading(file, () => readFileSync(file, 'utf8'));
  const templated = text.split('\n').findIndex((line) => TEMPLATE.test(line));
  if (templated >= 0) throw notImplementedAt({ file, line: templated + 1, key: '' }, 'Jinja templates');

  const lines = new LineCounter();
  const options = { version: '1.1', intAsBigInt: true, prettyErrors: false, lineCounter: lines } as const;
  const { contents, errors, warnings } = parseDocument(text, options);
  const fault = errors.at(0) ?? warnings.find(({ code }) => code === 'TAG_RESOLVE_FAILED');
  if (!fault) return new Reader(lines).read(contents, { file, line: 1, key: '' }, 0);
  throw invalidAt(
    { file, line: lines.linePos(fault.pos[0]).line, key: '' },
    `This is not valid YAML. ${fault.message}.`,
  );
}

class Reader {
  /** An anchor is known once its value has ended, so no value can contain itself. */
  private readonly anchors = new Map<string, { content: Content; size: number }>();
  private values = 0;
  private aliasedValues = 0;

  constructor(private readonly lines: LineCounter) {}

  read(node: unknown, origin: Origin, depth: number): Setting {
    if (depth > MAX_DEPTH) throw placeAt(origin, limitExceeded({ message: `This is nested over ${MAX_DEPTH} deep.` }));
    if (isAlias(node)) return new Setting(this.expand(node.source, origin), origin);
    const before = this.values++;
    const content = this.contentOf(node, origin, depth);
    const anchor = (node as Node | null)?.anchor;
    if (anchor !== undefined) this.anchors.set(anchor, { content, size: this.values - before });
    return new Setting(content, origin);
  }

  private contentOf(node: unknown, origin: Origin, depth: number): Content {
    if (isMap(node)) return this.entriesOf(node, origin, depth);
    if (!isSeq(node)) return isScalar(node) ? scalarOf(node) : null;
    return node.items.map((item, i) => this.read(item, this.originOf(item, origin, `${origin.key}[${i}]`), depth + 1));
  }

  private entriesOf({ items }: YAMLMap, origin: Origin, depth: number): Map<string, Setting> {
    const entries = new Map<string, Setting>();
    for (const { key, value } of items) {
      if (!isScalar(key)) throw invalidAt(this.originOf(key, origin, origin.key), 'A key must be plain text.');
      const name = key.source ?? '';
      const path = origin.key ? `${origin.key}.${name}` : name;
      const setting = this.read(value, this.originOf(key, origin, path), depth + 1);
      if (name !== '<<') entries.set(name, setting);
      else
        for (const [merged, old] of setting.oneOrMore().flatMap((part) => [...part.entries()])) {
          if (!entries.has(merged)) entries.set(merged, old);
        }
    }
    return entries;
  }

  private expand(name: string, origin: Origin): Content {
    const anchor = this.anchors.get(name);
    if (!anchor) throw invalidAt(origin, `No complete value before this has the anchor ${quoteName(name)}.`);
    this.values += anchor.size;
    this.aliasedValues += anchor.size;
    if (this.aliasedValues <= MAX_ALIASED_VALUES) return anchor.content;
    throw placeAt(origin, limitExceeded({ message: `Aliases stand for more than ${MAX_ALIASED_VALUES} values.` }));
  }

  private originOf(node: unknown, parent: Origin, key: string): Origin {
    const start = (node as Node | null)?.range?.[0];
    return { file: parent.file, line: start === undefined ? parent.line : this.lines.linePos(start).line, key };
  }
}

function scalarOf({ value, source = '' }: Scalar): Content {
  if (typeof value === 'string' || value === null) return value;
  const isTyped = typeof value === 'boolean' || typeof value === 'number' || typeof value === 'bigint';
  return isTyped && !STAYS_TEXT.test(source) ? value : source;
}
